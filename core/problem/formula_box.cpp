#include "core/problem/formula_box.h"

#include "core/base/input_error.h"

#include <fmt/format.h>
#include <muParser.h>

#include <bit>
#include <cmath>
#include <deque>
#include <limits>
#include <mutex>
#include <numbers>
#include <utility>

namespace blockfit {
namespace {

/// muParser refuses long text, so a long formula is evaluated in stages.
constexpr std::size_t longestStageText = 1500;

/// A term of a sum gets a stage of its own from this length of text on, so that it is evaluated only when one of its
/// inputs has moved. In a huge formula only long terms do, since each stage needs a parser.
std::size_t shortestStagedTerm(const Expression& formula) {
    return std::max<std::size_t>(16, formula.nodes().size() / 100);
}

/// A formula in the plainest text that muParser can be given: every operation in brackets, and every variable, number
/// and earlier stage a slot named v0, v1, ... So neither its precedence rules nor its number reader play any part.
struct StagedFormula {
    struct Stage {
        std::string text;
        std::vector<std::size_t> reads;
        std::size_t result = 0;
        bool isSum = false;
    };
    std::vector<double> slots;  ///< The variables come first.
    std::vector<Stage> stages;  ///< The last gives the formula's value.

    StagedFormula(const Expression& formula, std::size_t variables) : slots(variables) {
        std::vector<Stage> stack;
        for (const Node& node : formula.nodes()) {
            if (node.op == Op::Variable) {
                stack.push_back(reading(node.variable));
            } else if (arity(node.op) == 0) {
                stack.push_back(reading(newSlot(node.op == Op::Pi ? std::numbers::pi : node.value)));
            } else if (node.op == Op::Negate) {
                stack.back().text = fmt::format("(-{})", stack.back().text);
            } else if (arity(node.op) == 1) {
                stack.back().text = fmt::format("{}({})", functionName(node.op), stack.back().text);
            } else {
                Stage right = std::move(stack.back());
                stack.pop_back();
                Stage& left = stack.back();
                const bool isSum = node.op == Op::Add || node.op == Op::Subtract;
                for (Stage* term : {&left, &right})
                    if (isSum && !term->isSum && term->text.size() >= shortestStagedTerm(formula))
                        *term = reading(finish(*term));
                left.isSum = isSum;
                const std::string_view sign = infoOf(node.op).word;
                left.text = isFunction(node.op) ? fmt::format("{}({},{})", sign, left.text, right.text)
                                                : fmt::format("({}{}{})", left.text, sign, right.text);
                left.reads.insert(left.reads.end(), right.reads.begin(), right.reads.end());
            }
            if (stack.back().text.size() > longestStageText) stack.back() = reading(finish(stack.back()));
        }
        finish(stack.back());
    }

private:
    static Stage reading(std::size_t slot) { return {fmt::format("v{}", slot), {slot}}; }
    std::size_t newSlot(double value) {
        slots.push_back(value);
        return slots.size() - 1;
    }
    std::size_t finish(Stage stage) {
        stage.result = newSlot(0);
        stages.push_back(std::move(stage));
        return stages.back().result;
    }
};

/// Gives muParser our functions in place of its own, which are fewer and differ between its versions.
template <std::size_t... Codes>
void defineFunctions(mu::Parser& parser, std::index_sequence<Codes...> /*every operator*/) {
    const auto define = [&](Op op, double (*unary)(double)) {
        if (!isFunction(op)) return;
        if (arity(op) == 1)
            parser.DefineFun(std::string(functionName(op)), unary);
        else
            parser.DefineFun(std::string(functionName(op)), infoOf(op).value);
    };
    (define(static_cast<Op>(Codes), [](double x) { return applyOp(static_cast<Op>(Codes), x); }), ...);
}

/// The parsers and their variables, for one thread at a time.
class FormulaMachine {
public:
    explicit FormulaMachine(const StagedFormula& formula)
        : m_formula(formula), m_slots(formula.slots), m_readers(m_slots.size()), m_stale(formula.stages.size(), 1) {
        for (const StagedFormula::Stage& stage : formula.stages) {
            for (const std::size_t slot : stage.reads) m_readers[slot].push_back(m_parsers.size());
            mu::Parser& parser = m_parsers.emplace_back();
            parser.EnableOptimizer(false);  // it rearranges arithmetic, and loses digits
            defineFunctions(parser, std::make_index_sequence<opCount>());
            for (const std::size_t slot : stage.reads) parser.DefineVar(fmt::format("v{}", slot), &m_slots[slot]);
            parser.SetExpr(stage.text);
            parser.Eval();  // only this checks the text
        }
    }

    double valueAt(const Columns& points, std::size_t row) {
        for (std::size_t i = 0; i < points.size(); ++i) store(i, points[i][row]);
        for (std::size_t i = 0; i < m_stale.size(); ++i)
            if (std::exchange(m_stale[i], 0) != 0) store(m_formula.stages[i].result, m_parsers[i].Eval());
        return std::isfinite(m_slots.back()) ? m_slots.back() : std::numeric_limits<double>::quiet_NaN();
    }

private:
    void store(std::size_t slot, double value) {
        if (std::bit_cast<std::uint64_t>(value) == std::bit_cast<std::uint64_t>(m_slots[slot])) return;
        m_slots[slot] = value;
        for (const std::size_t stage : m_readers[slot]) m_stale[stage] = 1;
    }

    const StagedFormula& m_formula;
    std::vector<double> m_slots;
    std::vector<std::vector<std::size_t>> m_readers;  ///< The stages that read each slot.
    std::vector<char> m_stale;                        ///< By stage: whether a slot that it reads has changed.
    std::deque<mu::Parser> m_parsers;
};

class FormulaBox : public BlackBox {
public:
    FormulaBox(const Expression& formula, std::size_t variables) : m_formula(formula, variables) {
        m_idle.push_back(std::make_unique<FormulaMachine>(m_formula));
    }

    [[nodiscard]] std::vector<double> values(const Columns& points) const override {
        std::unique_ptr<FormulaMachine> machine = borrow();
        std::vector<double> result(points.empty() ? 0 : points[0].size());
        for (std::size_t row = 0; row < result.size(); ++row) result[row] = machine->valueAt(points, row);
        const std::scoped_lock lock(m_mutex);
        m_idle.push_back(std::move(machine));
        return result;
    }

private:
    std::unique_ptr<FormulaMachine> borrow() const {
        const std::scoped_lock lock(m_mutex);
        if (m_idle.empty()) return std::make_unique<FormulaMachine>(m_formula);
        std::unique_ptr<FormulaMachine> machine = std::move(m_idle.back());
        m_idle.pop_back();
        return machine;
    }

    StagedFormula m_formula;
    mutable std::mutex m_mutex;
    mutable std::vector<std::unique_ptr<FormulaMachine>> m_idle;
};

}  // namespace

std::shared_ptr<const BlackBox> makeFormulaBox(const Expression& formula, std::size_t variables) {
    try {
        return std::make_shared<FormulaBox>(formula, variables);
    } catch (const mu::ParserError& error) {
        throw InputError("The formula cannot be evaluated: " + error.GetMsg());
    }
}

}  // namespace blockfit
