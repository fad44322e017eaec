#include "core/fit/likelihood/fit.h"

#include "core/base/statistics.h"
#include "core/fit/likelihood/fit_problem.h"
#include "core/fit/likelihood/orthogonal_residual.h"
#include "core/fit/likelihood/populations.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The median of each own unknown over the groups that have rows.
std::vector<double> typicalOwnUnknowns(const FitProblem& problem, std::span<const double> point) {
    const Unknowns& unknowns = problem.unknowns();
    std::vector<double> typical(point.begin(), point.begin() + static_cast<std::ptrdiff_t>(unknowns.own));
    for (std::size_t column = 0; column < unknowns.own; ++column) {
        std::vector<double> values;
        for (std::size_t group = 0; group < unknowns.groups; ++group)
            if (problem.rowsIn(group) > 0) values.push_back(point[unknowns.at(group, column)]);
        if (!values.empty()) typical[column] = quantile(values, 0.5);
    }
    return typical;
}

/// A group that was never fitted still has the typical values, and may lie nearer to one that was.
void borrowStarts(FitProblem& problem, std::vector<double>& point) {
    constexpr std::size_t mostLenders = 12;
    const Unknowns& unknowns = problem.unknowns();
    const auto ownOf = [&](std::vector<double>& of, std::size_t group) {
        return std::span(of).subspan(unknowns.at(group, 0), unknowns.own);
    };
    const std::vector<double> typical = typicalOwnUnknowns(problem, point);
    std::vector<std::size_t> lenders;
    for (std::size_t group = 0; group < unknowns.groups; ++group)
        if (!std::ranges::equal(ownOf(point, group), typical)) lenders.push_back(group);
    if (lenders.empty() || lenders.size() + 2 > unknowns.groups) return;
    lenders.resize(std::min(lenders.size(), mostLenders));
    std::vector<double> start = point;
    std::vector<double> least = problem.deviance().byGroup(point);
    for (const std::size_t lender : lenders) {
        std::vector<double> trial = start;
        for (std::size_t group = 0; group < unknowns.groups; ++group)
            std::ranges::copy(ownOf(start, lender), ownOf(trial, group).begin());
        const std::vector<double> deviances = problem.deviance().byGroup(trial);
        for (std::size_t group = 0; group < unknowns.groups; ++group) {
            if (!(deviances[group] < least[group])) continue;
            least[group] = deviances[group];
            std::ranges::copy(ownOf(start, lender), ownOf(point, group).begin());
        }
    }
}

Fit solved(const Expression& formula, const NoiseEstimate* noise, const Samples& samples, const FitOptions& options) {
    FitProblem problem(formula, noise, samples, options);
    const Unknowns& unknowns = problem.unknowns();
    std::vector<double> start =
        problem.firstScale() < unknowns.count() ? problem.settledStart().point : problem.start();
    if (unknowns.own > 0) borrowStarts(problem, start);
    Solution solution =
        minimize(problem.deviance(), std::move(start), problem.ranges(), {options.maxIterations, options.tolerance});
    const std::vector<double> typical = typicalOwnUnknowns(problem, solution.point);
    for (std::size_t group = 0; group < unknowns.groups; ++group)
        if (problem.rowsIn(group) == 0) std::ranges::copy(typical, &solution.point[unknowns.at(group, 0)]);
    return problem.fitAt(solution);
}

/// Inputs with error bars, and a target without. Its noise is the size at which χ² equals its degrees of freedom, as in
/// Paule and Mandel's estimate: the likelihood itself has no maximum, since each row's true inputs are free.
Fit withTargetNoiseFound(const Expression& formula, NoiseEstimate noise, const Samples& samples,
                         const FitOptions& options) {
    constexpr int mostTrials = 60;
    constexpr double settled = 1e-8;
    constexpr double leastShare = 1e-4;
    constexpr double longestStep = 2;
    Samples exact = samples;
    exact.inputErrors.clear();
    Fit fit = solved(formula, &noise, exact, options);
    const double whole = fit.noise.size();
    const double freedom = fit.freedom;
    if (!fit.isDefined() || !(whole > 0) || !(freedom > 0)) return fit;
    double& size = noise.kind == NoiseKind::Logarithmic ? noise.relative : noise.absolute;

    // The secant method, on the logarithms of the size and of χ² over its degrees of freedom.
    double place = 0;
    double slope = -1;
    std::pair<double, double> last;
    for (int trial = 0; trial < mostTrials; ++trial) {
        size = whole * std::exp(place);
        fit = solved(fit.expression, &noise, samples, options);
        if (!fit.isDefined()) break;
        FitProblem problem(fit.expression, &noise, samples, options);
        const double excess =
            std::log(problem.deviance().chiSquareAt(problem.start()) / std::pow(problem.statedScale(), 2) / freedom);
        if (trial > 0 && (excess - last.second) / (place - last.first) < 0)
            slope = (excess - last.second) / (place - last.first);
        last = {place, excess};
        place = std::max(std::log(leastShare), place - std::clamp(excess / slope, -longestStep, longestStep));
        if (!(std::abs(excess) > settled) || place == last.first) break;
    }
    fit.noise = noise;
    return fit;
}

}  // namespace

Fit maximizeLikelihood(const Expression& formula, const NoiseEstimate& noise, const Samples& samples,
                       const FitOptions& options) {
    if (hasPopulations(formula, noise)) return fitPopulations(formula, noise, samples, options);
    if (!noise.exact && noise.hasOneSize() && samples.hasErrorBarsOnInputsOnly() &&
        !uncertainInputsOf(formula, samples).empty())
        return withTargetNoiseFound(formula, noise, samples, options);
    Fit fit = solved(formula, &noise, samples, options);
    if (noise.exact) fit.noise = noise;
    return fit;
}

Fit fitLeastSquares(const Expression& formula, const Samples& samples, const FitOptions& options) {
    return solved(formula, nullptr, samples, options);
}

double logLikelihoodOf(const Expression& formula, const NoiseEstimate& noise, const Samples& samples) {
    FitProblem problem(formula, &noise, samples, {});
    const Solution solution = problem.settledStart();
    if (!std::isfinite(solution.deviance)) return -HUGE_VAL;
    return hasPopulations(formula, noise) ? marginalLogLikelihood(problem, solution)
                                          : problem.logLikelihoodAt(solution);
}

}  // namespace blockfit
