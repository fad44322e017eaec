#include "tests/core/project/random_equation.h"

#include "core/base/random.h"

#include <array>
#include <bit>
#include <limits>

namespace blockfit::testing {
namespace {

class ProjectDrawer {
public:
    explicit ProjectDrawer(std::uint64_t seed) : m_random(seed), m_inputs(1 + m_random.below(6)) {}

    Equation equation() {
        Equation made{std::make_shared<const Problem>(problem()), text(), {}, options(), summary()};
        if (m_random.chance(0.5)) made.draft = Draft{model(), {0}};
        made.ownModels = several(&ProjectDrawer::model);
        made.split = std::make_shared<const RowSplit>(splitRows(made.problem->samples.rows(), 0.3, m_random.bits()));
        if (!made.summary.front.empty()) {
            const Errors errors{7, error(), error(), error(), number()};
            made.validation = {static_cast<ValidationScheme>(m_random.below(3)),     text(), 2, number(),
                               {{several(&ProjectDrawer::text), formula(), errors}}, errors};
        }
        made.remeasure();
        return made;
    }

private:
    template <typename T>
    std::vector<T> several(T (ProjectDrawer::*draw)(), std::size_t count = 0) {
        std::vector<T> items(count > 0 ? count : m_random.below(4));
        for (T& item : items) item = (this->*draw)();
        return items;
    }

    double number() {
        constexpr std::array corners = {0.0, -0.0, 1.0, 5e-324, 1.7976931348623157e308, 1e22, 0.1};
        const auto any = std::bit_cast<double>(m_random.bits());
        return std::isfinite(any) && m_random.chance(0.7) ? any : corners[m_random.below(corners.size())];
    }
    double error() { return m_random.chance(0.2) ? std::numeric_limits<double>::infinity() : number(); }
    int input() { return m_random.below(m_inputs); }
    std::string text() {
        constexpr std::array pieces = {"a", " ", "\"", "\\", "\n", "θ₀", "温", "😀", "<b>", "inf", "\x01"};
        std::string joined;
        for (int left = m_random.below(4); left >= 0; --left) joined += pieces[m_random.below(pieces.size())];
        return joined;
    }

    Expression formulaOfDepth(int depth) {
        const auto op = static_cast<Op>(m_random.below(depth == 0             ? 3
                                                       : m_random.chance(0.5) ? 8
                                                                              : static_cast<int>(Op::ByGroup)));
        if (op == Op::Constant)
            return m_random.chance(0.5) ? Expression::number(number()) : Expression::parameter(number());
        if (arity(op) == 0) return op == Op::Pi ? Expression::pi() : Expression::variable(input());
        const Expression first = formulaOfDepth(depth - 1);
        return arity(op) == 1 ? Expression::unary(op, first) : Expression::binary(op, first, formulaOfDepth(depth - 1));
    }
    Expression formula() { return formulaOfDepth(5); }
    Model model() {
        const Expression shared = Expression::parameter(number(), ParameterName(text()));
        return {.expression = shared * formula() + shared,
                .source = Source::named(text()),
                .noise = {number(), number(), m_random.bits() % 10, error(), m_random.chance(0.5)}};
    }
    TracePoint tracePoint() { return {number(), error()}; }
    FactorReport factor() {
        return {several(&ProjectDrawer::input),
                static_cast<FactorState>(m_random.below(5)),
                Source::named(text()),
                several(&ProjectDrawer::tracePoint),
                several(&ProjectDrawer::formula),
                several(&ProjectDrawer::tracePoint)};
    }
    PairTest pair() {
        return {
            input(), input(), error(), error(), several(&ProjectDrawer::number, 3), several(&ProjectDrawer::number, 3)};
    }

    Problem problem() {
        const std::size_t rows = 1 + m_random.below(20'000);
        Problem made{.target = {text(), "y", -1, 1}};
        for (int i = 0; i < m_inputs; ++i) {
            made.inputs.push_back({text(), "x" + std::to_string(i), -std::abs(number()), std::abs(number())});
            made.samples.inputs.push_back(several(&ProjectDrawer::number, rows));
        }
        made.samples.target = several(&ProjectDrawer::number, rows);
        if (m_random.chance(0.5)) made.samples.weights.resize(rows, m_random.uniform(0.1, 10));
        made.samples.hasErrorBars = !made.samples.weights.empty() && m_random.chance(0.5);
        if (m_random.chance(0.5)) return made;
        made.lines = splitRows(rows, 0, m_random.bits()).training;
        made.labels = {{text(), {text(), text()}, std::vector<std::uint32_t>(rows, 1)}};
        made.samples.inputErrors.resize(m_inputs);
        made.samples.inputErrors.back() = several(&ProjectDrawer::number, rows);
        made.incomplete = made.samples.select(std::array{0U});
        made.incomplete.censoring = {Censoring::Below};
        made.incomplete.inputs[0][0] = std::numeric_limits<double>::quiet_NaN();
        return made;
    }

    SearchOptions options() {
        SearchOptions made{m_random.uniform(1, 100), m_random.below(64),
                           m_random.bits(),          m_random.bits(),
                           m_random.uniform(0, 0.5), static_cast<EngineChoice>(m_random.below(6)),
                           m_random.chance(0.5)};
        for (const Op op : allFunctions()) made.functions.setAllowed(op, m_random.chance(0.5));
        made.templates.resize(m_random.below(3),
                              pow(Expression::variable(0), Expression::parameter(number())) * Expression::variable(1));
        return made;
    }

    Summary summary() {
        Summary made{several(&ProjectDrawer::model)};
        if (!made.front.empty()) made.recommended = m_random.below(made.front.size());
        made.finding = static_cast<Finding>(m_random.below(4));
        made.stopReason = static_cast<StopReason>(m_random.below(4));
        made.factors = several(&ProjectDrawer::factor);
        made.evidence = {Source::named(text()), several(&ProjectDrawer::pair)};
        made.idleInputs = several(&ProjectDrawer::input);
        made.grounds = text();
        made.rivals = {{model(), number(), several(&ProjectDrawer::number, m_inputs), number()}};
        if (m_random.chance(0.5)) made.probability = m_random.uniform(0, 1);
        made.unlisted = {{model(), number()}};
        made.notes = several(&ProjectDrawer::text);
        made.seconds = {number(), number(), number(), number()};
        made.evaluations = m_random.bits();
        return made;
    }

    Random m_random;
    int m_inputs;
};

}  // namespace

Equation randomEquation(std::uint64_t seed) {
    return ProjectDrawer(seed).equation();
}

}  // namespace blockfit::testing
