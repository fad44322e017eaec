#include "core/fit/starts/start_draws.h"

#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>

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

StartDraws::StartDraws(const Trials& trials)
    : m_trials(trials), m_columns{&trials.rows().target}, m_meetings(trials.formula().count()) {
    constexpr std::size_t inputOverTarget = 4;  // inner numbers mostly take the units of an input
    const ParametricFormula& formula = trials.formula();
    for (const int input : formula.inputsUsed())
        m_columns.insert(m_columns.end(), inputOverTarget, &trials.rows().inputs[input]);
    const Expression& form = formula.form();
    // For each node: whether it has an input, and its only parameter if it has just one.
    constexpr int none = -1;
    constexpr int several = -2;
    std::vector<bool> hasInput;
    std::vector<int> only;
    for (int node = 0; node <= form.root(); ++node) {
        if (arity(form[node].op) == 0) {
            only.push_back(std::max(none, formula.parameterAt(node)));
            hasInput.push_back(form[node].op == Op::Variable && only.back() == none);
            continue;
        }
        const int left = form.left(node);
        const int right = form.right(node);
        hasInput.push_back(hasInput[left] || hasInput[right]);
        only.push_back(only[left] == none || only[left] == only[right] ? only[right]
                       : only[right] == none                           ? only[left]
                                                                       : several);
        for (const auto& [own, other] : {std::pair(left, right), std::pair(right, left)})
            if (only[own] >= 0 && !hasInput[own] && hasInput[other] && m_meetings[only[own]].op == Op::Constant)
                m_meetings[only[own]] = {form[node].op, own, other};
    }
}

bool StartDraws::isPlace(const Meeting& meeting) const {
    const Expression& form = m_trials.formula().form();
    return meeting.op == Op::Subtract && form[meeting.own].length == 1 && form[meeting.other].length == 1;
}

double StartDraws::placeFor(const Meeting& meeting, Random& random) const {
    const std::vector<double>& column = m_trials.rows().inputs[m_trials.formula().form()[meeting.other].variable];
    int row = random.below(column.size());
    for (int rivals = m_misses.empty() ? 0 : 2 * random.below(4); rivals > 0; --rivals)
        if (const int other = random.below(column.size()); std::abs(m_misses[other]) > std::abs(m_misses[row]))
            row = other;
    // Just beside the row, where a pole or a root of the difference is defined.
    return column[row] + 1e-3 * (column[random.below(column.size())] - column[row]);
}

double StartDraws::scaleFor(std::size_t parameter, std::vector<double> values, Random& random) const {
    constexpr double leastSpread = 0.3;
    constexpr double mostSpread = 25;
    constexpr double positiveShare = 0.8;
    const auto [op, own, other] = m_meetings[parameter];
    if (op != Op::Multiply && op != Op::Divide) return NAN;
    const Expression& form = m_trials.formula().form();
    const auto ownAt = [&, part = form.subtree(own)](double value) {
        std::vector<double> point(m_trials.rows().inputs.size() + values.size(), value);
        return std::abs(evaluateAt(part, point));
    };
    const double power = std::log2(ownAt(2) / ownAt(1));
    const Expression term = m_trials.formula().at(values).subtree(other);
    const double spread = spreadOf(evaluate(term, m_trials.rows().inputs, m_trials.rows().rows()));
    const bool isSquare = std::ranges::count(term.nodes(), Op::Power, &Node::op) > 0;
    const double wanted = std::pow(random.logUniform(leastSpread, mostSpread), isSquare ? 2 : 1);
    const double factor = op == Op::Multiply ? wanted / spread : own > other ? spread / wanted : NAN;
    return (random.chance(positiveShare) ? 1 : -1) * std::pow(factor / ownAt(1), 1 / power);
}

double StartDraws::withinRange(std::size_t parameter, double value, Random& random) const {
    const ValueRange range = m_trials.task().rangeOf(parameter);
    for (const double each : {value, -value})
        if (each > range.low && each < range.high) return each;
    if (std::isfinite(range.high - range.low)) return random.uniform(range.low, range.high);
    return std::isfinite(range.low) ? range.low + std::abs(value) : range.high - std::abs(value);
}

std::vector<double> StartDraws::redrawn(std::vector<double> values, std::span<const std::size_t> parameters,
                                        Random& random) const {
    constexpr double shareByRole = 0.75;
    const bool byRole = random.chance(shareByRole);
    for (const std::size_t p : parameters)
        values[p] = withinRange(
            p, byRole && isPlace(m_meetings[p]) ? placeFor(m_meetings[p], random) : drawStartValue(m_columns, random),
            random);
    for (const std::size_t p : parameters)
        if (const double scale = byRole ? scaleFor(p, values, random) : NAN; std::isnormal(scale))
            values[p] = withinRange(p, scale, random);
    return values;
}

}  // namespace blockfit
