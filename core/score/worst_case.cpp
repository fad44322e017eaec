#include "core/score/worst_case.h"

#include "core/fit/minimax.h"
#include "core/score/constraints.h"
#include "core/score/poles.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The search has chosen every part of a formula, and not just its constants, to suit the rows.
double choicesIn(const Expression& formula) {
    const auto isChoice = [](const Node& node) {
        return node.op == Op::Constant && !node.fitted && std::abs(node.value) != 1;
    };
    return formula.size() + static_cast<double>(std::ranges::count_if(formula.nodes(), isChoice));
}

/// A formula that meets far more rows than it has parts, to rounding error, is the law behind them, poles and all.
bool reproduces(const Expression& formula, std::span<const double> errors, const Samples& rows) {
    constexpr double rounding = 1e-10;
    double largest = 0;
    for (std::size_t row = 0; row < rows.rows(); ++row)
        largest = std::max(largest, std::abs(rows.target[row]) * rows.weights[row]);
    return worstOf(errors) <= rounding * largest && 2 * formula.fittedValues().size() < rows.rows();
}

}  // namespace

WorstCase::WorstCase(ToleranceGoal goal, const Samples& rows)
    : m_goal(std::move(goal)), m_rows(m_goal.weighted(rows)), m_domain(m_rows.inputs, m_goal.box),
      m_between(m_rows, m_domain) {
    const bool inLogarithms = m_goal.tolerance.relative && m_goal.leastSize == 0;
    std::vector<double> values = m_rows.target;
    for (double& value : values) value = inLogarithms ? std::log(std::abs(value)) : value;
    m_target = m_between.estimatesOf(values);
    for (auto& [value, deviation] : m_target) {
        if (inLogarithms)
            value = std::copysign(std::exp(value), m_rows.target.front());
        else
            deviation *= m_goal.weightOf(value);
    }
}

/// On few rows the target cannot be interpolated to within a tolerance, but the error, which is small, can. That misses
/// a wiggle of the formula's own, which shows instead as a clear departure from the interpolated target.
std::vector<double> WorstCase::atProbes(const Expression& formula, std::span<const double> onRows) const {
    constexpr double deviationsOfError = 2.5;
    constexpr double deviationsOfTarget = 8;
    const auto rows = static_cast<double>(m_rows.rows());
    const double optimism = rows / std::max(rows - choicesIn(formula), 1.0);
    const std::vector<double> predicted = evaluate(formula, m_between.probes(), m_target.size());
    const bool isTheLaw = reproduces(formula, onRows, m_rows);
    std::vector<double> sizes;
    sizes.reserve(predicted.size());
    for (const auto& [error, deviation] : m_between.estimatesOf(onRows)) {
        const auto& [target, doubt] = m_target[sizes.size()];
        const double departure = std::abs(predicted[sizes.size()] - target) * m_goal.weightOf(target);
        const double wiggle = isTheLaw                   ? 0
                              : std::isfinite(departure) ? departure - deviationsOfTarget * doubt
                                                         : HUGE_VAL;
        sizes.push_back(std::max(wiggle, std::abs(error) + deviationsOfError * optimism * deviation));
    }
    return sizes;
}

Samples WorstCase::errorsBetweenRows(const Expression& formula) const {
    return {m_between.probes(), atProbes(formula, weightedErrorsOf(formula, m_rows))};
}

bool WorstCase::isFreeOfPoles(const Expression& formula) const {
    if (isProvedFinite(formula, m_goal.box)) return true;
    if (reproduces(formula, weightedErrorsOf(formula, m_rows), m_rows)) return true;
    return !m_between.fillsDomain() && hazardOn(formula, m_rows) != Hazard::AmongRows;
}

WorstError WorstCase::of(const Expression& formula) const {
    const std::vector<double> errors = weightedErrorsOf(formula, m_rows);
    const double onRows = worstOf(errors);
    WorstError worst{
        m_goal.tolerance, onRows,
        onRows,           m_between.fillsDomain() ? WorstErrorCheck::WithinRanges : WorstErrorCheck::BetweenRows,
        m_target.size(),  pointOf(m_rows.inputs, placeOfWorst(errors)),
        m_goal.leastSize};
    if (!std::isfinite(onRows)) return worst;
    if (const std::vector<double> between = atProbes(formula, errors); worstOf(between) > onRows) {
        worst.overall = worstOf(between);
        worst.where = pointOf(m_between.probes(), placeOfWorst(between));
    }
    if (!isFreeOfPoles(formula)) worst.overall = HUGE_VAL;
    return worst;
}

std::vector<double> pointOf(const Columns& points, std::size_t row) {
    std::vector<double> point;
    point.reserve(points.size());
    for (const std::vector<double>& column : points) point.push_back(column[row]);
    return point;
}

}  // namespace blockfit
