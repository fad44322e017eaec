#include "core/score/worst_case.h"

#include "core/base/statistics.h"
#include "core/fit/minimax.h"
#include "core/fit/normal_equations.h"
#include "core/score/constraints.h"
#include "core/score/poles.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The search has chosen its small numbers too to suit the rows.
Expression withEveryChoiceFree(const Expression& formula) {
    std::vector<Node> nodes = formula.nodes();
    for (Node& node : nodes) node.fitted = node.fitted || (node.op == Op::Constant && std::abs(node.value) != 1);
    return Expression(std::move(nodes));
}

/// For each row, the standard deviation with which the fit would predict it from the others, by its leverage. A row
/// that has a constant to itself, as at a steep end, is met whatever the formula does beside it.
std::vector<double> leftOutDeviationsOf(const Expression& free, std::span<const double> errors, const Samples& rows) {
    constexpr double damping = 1e-12;
    constexpr double leastUnexplained = 1e-8;
    const std::size_t n = rows.rows();
    const std::size_t count = free.fittedValues().size();
    std::vector<double> deviations(n);
    std::vector<double> slopes(n * count);
    Evaluator().differentiate(free, rows.inputs, deviations, slopes);
    ArrayPool columns;
    columns.reshape(count, n);
    for (std::size_t p = 0; p < count; ++p) {
        kernels().multiply(&slopes[p * n], rows.weights.data(), columns[p], n);
        zeroUndefinedSlopes({columns[p], n});
    }
    NormalEquations equations;
    if (!equations.assemble(columns, 0, count, n)) return std::vector(n, 0.0);
    equations.factorize(damping, count);
    const double usual = rootMeanSquareOf(errors);
    std::vector<double> solved(count);
    for (std::size_t row = 0; row < n; ++row) {
        for (std::size_t p = 0; p < count; ++p) solved[p] = columns[p][row];
        equations.solve(solved);
        double leverage = 0;
        for (std::size_t p = 0; p < count; ++p) leverage += solved[p] * columns[p][row];
        deviations[row] = usual * std::sqrt(std::max(leverage, 0.0) / std::max(1 - leverage, leastUnexplained));
    }
    return deviations;
}

/// Whether a divisor takes both signs on the first points, which is far quicker to see than to prove.
bool crossesAPoleOn(const Columns& points, const Expression& formula) {
    constexpr std::size_t mostPoints = 48;
    std::vector<double> values(std::min(mostPoints, points.front().size()));
    Evaluator evaluator;
    for (int node = 0; node <= formula.root() && !values.empty(); ++node) {
        if (formula[node].op != Op::Divide || formula[node - 1].length == 1) continue;
        evaluator.evaluate(formula.subtree(node - 1), points, values);
        if (const auto [least, most] = std::ranges::minmax(values); least <= 0 && most >= 0) return true;
    }
    return false;
}

/// A formula that meets far more rows than it has parts, to rounding error, is the law behind them, poles and all.
bool reproduces(const Expression& formula, std::span<const double> errors, const Samples& rows) {
    constexpr double rounding = 1e-10;
    double largest = 0;
    for (std::size_t row = 0; row < rows.rows(); ++row)
        largest = std::max(largest, std::abs(rows.target[row]) * rows.weights[row]);
    return worstOf(errors) <= rounding * largest && 2 * formula.fittedValues().size() < rows.rows();
}

bool isFiniteInsideOn(const Samples& rows, const Expression& formula) {
    for (int node = 0; node <= formula.root(); ++node)
        if (arity(formula[node].op) > 0 &&
            !std::isfinite(worstOf(evaluate(formula.subtree(node), rows.inputs, rows.rows()))))
            return false;
    return true;
}

bool isInterpolatedInLogarithms(const ToleranceGoal& goal) {
    return goal.tolerance.relative && goal.leastSize == 0;
}

std::vector<double> valuesToInterpolate(const ToleranceGoal& goal, std::vector<double> target) {
    if (isInterpolatedInLogarithms(goal))
        for (double& value : target) value = std::log(std::abs(value));
    return target;
}

/// Even steps through a positive range seldom resolve its low end, where a function is often steep and yet smooth in
/// the logarithm. So on few rows each such input gets the scale that leaves the target least in doubt.
BetweenRows smoothestInterpolation(const ToleranceGoal& goal, const Samples& rows, const Domain& domain) {
    constexpr std::size_t mostRows = 400;
    constexpr std::size_t mostInputs = 4;
    constexpr double wideRange = 3;
    constexpr int steps = 16;
    BetweenRows best(rows, domain);
    if (rows.rows() > mostRows || rows.inputs.size() > mostInputs) return best;
    const std::vector<double> values = valuesToInterpolate(goal, rows.target);
    const auto doubtOf = [&](const BetweenRows& between) {
        double doubt = 0;
        for (const BetweenRows::Estimate& estimate : between.estimatesOf(values))
            doubt = std::max(doubt, estimate.deviation);
        return doubt;
    };
    Columns even = rows.inputs;  // a domain takes the scales on which these lie evenly
    for (std::size_t input = 0; input < even.size(); ++input) {
        const auto [low, high] = goal.box[input];
        if (low <= 0 || high < wideRange * low || domain.isLogarithmic(input)) continue;
        Columns tried = even;
        tried[input].clear();
        for (int step = 0; step <= steps; ++step)
            tried[input].push_back(low * std::pow(high / low, 1.0 * step / steps));
        BetweenRows other(rows, Domain(tried, goal.box));
        if (other.fillsDomain() != best.fillsDomain() || doubtOf(other) >= doubtOf(best)) continue;
        best = std::move(other);
        even = std::move(tried);
    }
    return best;
}

}  // namespace

WorstCase::WorstCase(ToleranceGoal goal, const Samples& rows)
    : m_goal(std::move(goal)), m_rows(m_goal.weighted(rows)), m_domain(m_rows.inputs, m_goal.box),
      m_between(smoothestInterpolation(m_goal, m_rows, m_domain)),
      m_target(m_between.estimatesOf(valuesToInterpolate(m_goal, m_rows.target))) {
    for (auto& [value, deviation] : m_target) {
        if (isInterpolatedInLogarithms(m_goal))
            value = std::copysign(std::exp(value), m_rows.target.front());
        else
            deviation *= m_goal.weightOf(value);
    }
}

/// On few rows the target cannot be interpolated to within a tolerance, but the error, which is small, can. Its margin
/// is the largest of three:
/// - the uncertainty of that interpolation, and of the rows that the constants could meet at will;
/// - a clear departure of the formula from the interpolated target, which is a wiggle of its own;
/// - a share of any such departure. The rows do not resolve the function there, as at a steep end or an empty corner,
///   so the formula is trusted only as far as it is much closer elsewhere.
/// A formula with nearly as many parts as there are rows is only one more interpolation, and gets the target's margin.
std::vector<double> WorstCase::atProbes(const Expression& formula, std::span<const double> onRows) const {
    constexpr double deviationsOfError = 2.5;
    constexpr double shareOfLeverage = 0.5;
    constexpr double deviationsOfTarget = 20;
    constexpr double shareIfUnresolved = 0.15;
    constexpr double timesTheRowsIfUnresolved = 20;
    constexpr double leastRowsForAPart = 1.5;
    if (reproduces(formula, onRows, m_rows)) return std::vector(m_target.size(), worstOf(onRows));
    const auto rows = static_cast<double>(m_rows.rows());
    const Expression free = withEveryChoiceFree(formula);
    const double optimism = rows / std::max(rows - free.size(), 1.0);
    const bool interpolates = rows < leastRowsForAPart * free.size();
    const double mostIfUnresolved = timesTheRowsIfUnresolved * worstOf(onRows);
    const std::vector<BetweenRows::Estimate> errors = m_between.estimatesOf(onRows);
    const std::vector<BetweenRows::Estimate> leftOut = m_between.estimatesOf(leftOutDeviationsOf(free, onRows, m_rows));
    std::vector<double> sizes = evaluate(formula, m_between.probes(), m_target.size());
    for (std::size_t probe = 0; probe < sizes.size(); ++probe) {
        const auto& [target, doubt] = m_target[probe];
        const auto& [error, deviation] = errors[probe];
        const double departure = std::abs((sizes[probe] - target) * m_goal.weightOf(target) - error);
        const double margin =
            std::max({deviationsOfError * optimism * std::hypot(deviation, shareOfLeverage * leftOut[probe].deviation),
                      departure - deviationsOfTarget * doubt,
                      interpolates ? departure + deviationsOfError * doubt
                                   : std::min(shareIfUnresolved * departure, mostIfUnresolved)});
        sizes[probe] = std::isfinite(departure) ? std::abs(error) + margin : HUGE_VAL;
    }
    return sizes;
}

Samples WorstCase::errorsBetweenRows(const Expression& formula) const {
    return {m_between.probes(), atProbes(formula, weightedErrorsOf(formula, m_rows))};
}

bool WorstCase::isFreeOfPoles(const Expression& formula) const {
    if (!crossesAPoleOn(m_between.probes(), formula) && isProvedFinite(formula, m_goal.box)) return true;
    if (reproduces(formula, weightedErrorsOf(formula, m_rows), m_rows)) return true;
    return !m_between.fillsDomain() && isFiniteInsideOn(m_rows, formula) &&
           hazardOn(formula, m_rows) != Hazard::AmongRows;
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
