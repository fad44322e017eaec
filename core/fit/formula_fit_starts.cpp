#include "core/fit/formula_fit_starts.h"

#include "core/base/random.h"

#include <algorithm>

namespace blockfit {
namespace {

/// A value of the kind that parameters tend to be: a pure number, a place or a width on some column, or a rate.
double drawStartValue(const std::vector<const std::vector<double>*>& columns, Random& random) {
    const std::vector<double>& column = *columns[random.below(columns.size())];
    const double place = column[random.below(column.size())];
    const double width = std::abs(place - column[random.below(column.size())]);
    const double size = random.chance(0.5) ? std::abs(place) : width;
    constexpr double positiveShare = 0.75;
    const double stretch = (random.chance(positiveShare) ? 1 : -1) * std::exp(random.normal());
    enum Role { Place, Width, NarrowWidth, Rate, FastRate, PolynomialCoefficient, Pure };
    constexpr std::array roles = {Place, Place, Width, NarrowWidth, Rate, Rate, FastRate, PolynomialCoefficient,
                                  Pure,  Pure};
    constexpr std::array degrees = {-3, -2, -1, 0, 1, 2};
    constexpr double narrower = 5;
    constexpr double faster = 8;
    double value = stretch;
    switch (roles[random.below(roles.size())]) {
    case Place: value = place; break;
    case Width: value = stretch * size; break;
    case NarrowWidth: value = stretch * size / narrower; break;
    case Rate: value = stretch / size; break;
    case FastRate: value = stretch * faster / size; break;
    case PolynomialCoefficient: value = stretch * std::pow(size, degrees[random.below(degrees.size())]); break;
    case Pure: break;
    }
    return std::isnormal(value) ? value : stretch;
}

}  // namespace

ParametricFormula::ParametricFormula(Expression form, std::size_t inputs, std::vector<ParameterName> names)
    : m_form(std::move(form)), m_inputs(static_cast<int>(inputs)), m_names(std::move(names)),
      m_linear(m_names.size(), false) {
    for (std::size_t i = 0; i < m_names.size(); ++i) {
        m_linear[i] = true;
        m_linear[i] = linearAsMarked();
    }
}

bool ParametricFormula::linearAsMarked() const {
    constexpr int nonlinear = 2;
    std::vector<int> degrees;
    for (int i = 0; i <= m_form.root(); ++i) {
        const Node& node = m_form[i];
        if (arity(node.op) == 0) {
            const bool marked =
                node.op == Op::Variable && node.variable >= m_inputs && m_linear[node.variable - m_inputs];
            degrees.push_back(marked ? 1 : 0);
            continue;
        }
        const int left = degrees[m_form.left(i)];
        const int right = degrees[m_form.right(i)];
        switch (node.op) {
        case Op::Add:
        case Op::Subtract:
        case Op::Negate: degrees.push_back(std::max(left, right)); break;
        case Op::Multiply: degrees.push_back(left + right); break;
        case Op::Divide: degrees.push_back(left + nonlinear * right); break;
        default: degrees.push_back(nonlinear * (left + right));
        }
        if (degrees.back() >= nonlinear) return false;
    }
    return true;
}

std::vector<int> ParametricFormula::inputsUsed() const {
    std::vector<int> used = m_form.variables();
    std::erase_if(used, [this](int variable) { return variable >= m_inputs; });
    return used;
}

int ParametricFormula::parameterAt(int node) const {
    return m_form[node].op == Op::Variable ? m_form[node].variable - m_inputs : -1;
}

std::vector<std::size_t> ParametricFormula::parametersUnder(int node) const {
    std::vector<std::size_t> parameters;
    for (const int variable : m_form.subtree(node).variables())
        if (variable >= m_inputs) parameters.push_back(variable - m_inputs);
    return parameters;
}

Expression ParametricFormula::at(std::span<const double> values, const std::vector<bool>& moving) const {
    std::vector<Node> nodes = m_form.nodes();
    for (int node = 0; node <= m_form.root(); ++node)
        if (const int p = parameterAt(node); p >= 0)
            nodes[node] = {.fitted = moving[p], .value = values[p], .name = m_names[p]};
    return Expression(std::move(nodes));
}

ParameterFit ParametricFormula::fit(std::vector<double> values, const Samples& samples,
                                    const LeastSquaresOptions& options) const {
    return fitSome(std::move(values), std::vector<bool>(m_linear.size(), true), samples, options);
}

ParameterFit ParametricFormula::fitLinear(std::vector<double> values, const Samples& samples, Budget* budget) const {
    for (std::size_t i = 0; i < values.size(); ++i)
        if (m_linear[i]) values[i] = 0;  // from any other start, a tiny solution would be lost in rounding
    return fitSome(std::move(values), m_linear, samples, {.maxIterations = 1, .budget = budget});
}

ParameterFit ParametricFormula::fitSome(std::vector<double> values, const std::vector<bool>& moving,
                                        const Samples& samples, const LeastSquaresOptions& options) const {
    LeastSquaresFit fitted = fitLeastSquares(at(values, moving), samples, options);
    for (int node = 0; node <= m_form.root(); ++node)
        if (const int p = parameterAt(node); p >= 0) values[p] = fitted.expression[node].value;
    return {std::move(values), std::move(fitted)};
}

std::vector<std::vector<double>> searchStarts(const ParametricFormula& form,
                                              std::span<const std::optional<double>> given, const Samples& samples,
                                              Budget& budget) {
    constexpr std::size_t roundsPerParameter = 30;
    constexpr std::size_t mostRounds = 180;
    constexpr int drawsPerRound = 20;
    constexpr std::size_t keptStarts = 4;
    constexpr double clearlyBetter = 0.9999;  // among equals the earlier start wins, and the first is the plainest

    std::vector<double> plain;
    std::vector<std::size_t> open;
    for (std::size_t i = 0; i < given.size(); ++i) {
        plain.push_back(given[i].value_or(1));
        if (!given[i] && !form.isLinear(i)) open.push_back(i);
    }
    std::vector<const std::vector<double>*> columns = {&samples.target};
    constexpr std::size_t inputOverTarget = 4;  // inner numbers mostly take the units of an input
    for (const int input : form.inputsUsed()) columns.insert(columns.end(), inputOverTarget, &samples.inputs[input]);

    std::vector<ParameterFit> best;
    const auto tryFrom = [&](const std::vector<double>& start) {
        ParameterFit point = form.fit(start, samples, {.maxIterations = 40, .tolerance = 1e-8, .budget = &budget});
        if (!std::isfinite(point.fit.rss)) return;
        const auto place = std::ranges::find_if(
            best, [&](const ParameterFit& other) { return point.fit.rss * clearlyBetter < other.fit.rss; });
        if (place != best.end() && point.fit.rss > clearlyBetter * place->fit.rss) return;
        best.insert(place, std::move(point));
        if (best.size() > keptStarts) best.pop_back();
    };
    tryFrom(form.fitLinear(plain, samples, &budget).values);
    tryFrom(plain);

    Random random(1);
    const std::size_t rounds = std::min(mostRounds, roundsPerParameter * open.size());
    for (std::size_t round = 0; round < rounds && !budget.spent(); ++round) {
        // Every other round keeps most of a good point, which lets a formula of many parts find them one by one.
        const bool afresh = round % 2 == 0 || best.empty();
        const std::vector<double> base = afresh ? plain : best[random.below(best.size())].values;
        const int draws = round % 4 == 3 ? 2 : drawsPerRound;  // screening alone would always favour the same basin
        std::optional<ParameterFit> chosen;
        for (int draw = 0; draw < draws; ++draw) {
            std::vector<double> values = base;
            const std::size_t changed = afresh ? open.size() : std::min<std::size_t>(open.size(), 1 + round % 3);
            random.shuffle(open);
            for (std::size_t i = 0; i < changed; ++i) values[open[i]] = drawStartValue(columns, random);
            ParameterFit point = form.fitLinear(std::move(values), samples, &budget);
            if (!chosen || point.fit.rss < chosen->fit.rss) chosen = std::move(point);
        }
        tryFrom(chosen->values);
    }

    std::vector<std::vector<double>> starts;
    starts.reserve(best.size());
    for (ParameterFit& point : best) starts.push_back(std::move(point.values));
    return starts;
}

}  // namespace blockfit
