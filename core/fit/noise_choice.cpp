#include "core/fit/noise_choice.h"

#include "core/base/indices.h"
#include "core/base/statistics.h"
#include "core/fit/likelihood/formula_residual.h"
#include "core/fit/likelihood/inference.h"
#include "core/fit/starts/trials.h"
#include "core/fit/tied_top.h"
#include "core/formula/groups.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

/// The least size of a target that is not 0, if the target is 0 somewhere or changes its sign. Else 0.
double floorNearZero(const Samples& samples) {
    const auto [low, high] = std::ranges::minmax(samples.target);
    if (low > 0 || high < 0) return 0;
    double least = HUGE_VAL;
    for (const double value : samples.target) least = value == 0 ? least : std::min(least, std::abs(value));
    return std::isfinite(least) ? least : 1;
}

/// The noise hypot(absolute, relative * prediction) that suits a formula's residuals as they stand.
struct Growth {
    NoiseEstimate noise;
    double gain = 0;  ///< In log-likelihood, over noise of one size.
};

Growth likeliestGrowth(const Fit& fit, const Samples& samples) {
    constexpr std::size_t enoughRows = 4000;
    constexpr double crossoverStep = 3;
    constexpr int mostCrossovers = 30;
    const Samples rows = someRowsOf(samples, fit.expression.variables(), enoughRows);
    const std::vector<double> predicted = evaluate(fit.expression, rows.inputs, rows.rows());
    const double largest = magnitudeQuantile(rows.target, 1);
    std::vector<double> sizes;
    std::vector<double> squares;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        // A row of 0 that the formula must meet, as at the origin, says nothing of the noise.
        if (fit.noise.isCensored(rows, row) || (rows.target[row] == 0 && predicted[row] == 0)) continue;
        sizes.push_back(std::pow(predicted[row] / largest, 2));
        squares.push_back(std::pow((rows.target[row] - predicted[row]) / largest, 2));
    }
    if (sizes.empty()) return {};
    const auto count = static_cast<double>(sizes.size());
    const double ofOneSize = std::reduce(squares.begin(), squares.end()) / count;
    const double least = std::max(floorNearZero(rows) / largest, std::sqrt(std::ranges::min(sizes)) / crossoverStep);
    std::vector<double> variances(sizes.size());
    std::vector<double> work(sizes.size());
    Growth best;
    double crossover = 1;
    for (int step = 0; step < mostCrossovers && crossover >= least; ++step, crossover /= crossoverStep) {
        kernels().shift(sizes.data(), crossover * crossover, variances.data(), sizes.size());
        kernels().divide(squares.data(), variances.data(), work.data(), sizes.size());
        const double scale = std::reduce(work.begin(), work.end()) / count;
        kernels().unary[static_cast<std::size_t>(Op::Log)](variances.data(), work.data(), sizes.size());
        const double gain = (count * std::log(ofOneSize / scale) - std::reduce(work.begin(), work.end())) / 2;
        if (gain > best.gain)
            best = {{.absolute = std::sqrt(scale) * crossover * largest, .relative = std::sqrt(scale)}, gain};
    }
    return best;
}

/// The share of the rows that count as independent: where neighbours miss alike, that is misfit and not noise.
double independentShareOf(const Fit& fit, const Samples& samples) {
    constexpr std::size_t enoughRows = 4000;
    const std::vector<int> inputs = fit.expression.variables();
    if (inputs.empty()) return 1;
    const Samples rows = someRowsOf(samples, inputs, enoughRows);
    const std::vector<double> predicted = evaluate(fit.expression, rows.inputs, rows.rows());
    const int group = hasGroupParameters(fit.expression) ? groupInputOf(fit.expression) : inputs.front();
    std::vector<std::uint32_t> order = indicesBelow<std::uint32_t>(rows.rows());
    std::erase_if(order, [&](std::uint32_t row) { return fit.noise.isCensored(rows, row); });
    std::ranges::stable_sort(order, {}, [&](std::uint32_t row) {
        return std::pair(rows.inputs[group][row], rows.inputs[inputs.front()][row]);
    });
    double products = 0;
    double squares = 0;
    double last = 0;
    for (const std::uint32_t row : order) {
        const double miss = fit.noise.deviationsOf(rows, row, predicted[row]);
        products += miss * std::exchange(last, miss);
        squares += miss * miss;
    }
    const double correlation = squares > 0 ? std::clamp(products / squares, 0.0, 1.0) : 0;
    return (1 - correlation) / (1 + correlation);
}

/// How many times the largest deviation on the rows is the smallest.
double spanOfDeviations(const Fit& fit, const Samples& samples) {
    std::vector<double> sizes = evaluate(fit.expression, samples.inputs, samples.rows());
    for (double& size : sizes) size = std::abs(size);
    const auto [least, most] = std::ranges::minmax(sizes);
    return fit.noise.deviationAt(most) / fit.noise.deviationAt(least);
}

/// The log-likelihood, less one for each parameter, as in Akaike's criterion.
double supportFor(const Fit& fit, const Samples& samples) {
    if (!fit.isDefined()) return -HUGE_VAL;
    const bool hasBoth = fit.noise.kind == NoiseKind::Gaussian && fit.noise.absolute > 0 && fit.noise.relative > 0;
    return logLikelihoodOf(fit.expression, fit.noise, samples) -
           static_cast<double>(FormulaUnknowns(fit.expression).unknowns().count() + (hasBoth ? 1 : 0));
}

}  // namespace

NoiseEstimate statedNoise(ErrorKind errors, const Samples& samples) {
    NoiseEstimate noise = noiseOfKind(errors);
    if (errors == ErrorKind::Relative && std::ranges::count(samples.target, 0.0) > 0)
        noise.absolute = floorNearZero(samples);
    return noise;
}

Fit withCeilingNoticed(Fit fit, const Samples& samples, std::span<const ParameterRange> ranges,
                       const FitUnder& fitUnder) {
    constexpr double clearDeviations = 4;
    const std::optional<TiedTop> top = fit.noise.kind == NoiseKind::YesOrNo ? std::nullopt : tiedTopOf(samples);
    if (!top) return fit;
    NoiseEstimate noise = fit.noise;
    noise.ceiling = top->value;
    Fit censored = fitUnder(noise);
    if (!censored.isDefined() || !Inference(censored.expression, censored.noise, samples, ranges).determinesAll())
        return fit;
    const double deviation = top->deviationUnder(censored.noise, samples);
    const double excess = std::ranges::max(evaluate(censored.expression, samples.inputs, samples.rows())) - top->value;
    return !top->mayBeChance(deviation) || excess > clearDeviations * deviation + 2 * top->resolution
               ? std::move(censored)
               : std::move(fit);
}

NoticedNoise withGrowthNoticed(Fit plain, const Samples& samples, bool mayBeCounts, const FitOptions& options,
                               const FitUnder& fitUnder) {
    constexpr double worthATrial = 2;    // these three are in nats
    constexpr double significant = 4.8;  // one-sided, at 0.1%
    constexpr double overwhelming = 15;
    constexpr double wideSpan = 50;
    constexpr double printedDigits = 1e-4;
    constexpr double mostDispersion = 2;
    const Growth growth = likeliestGrowth(plain, samples);
    if (!(growth.gain > worthATrial) || growth.noise.relative < printedDigits) return {std::move(plain)};
    const auto under = [&](NoiseEstimate noise) {
        noise.ceiling = plain.noise.ceiling;
        return fitUnder(noise);
    };
    Fit best = under(growth.noise);
    if (!best.isDefined()) return {std::move(plain)};
    // Near a row of 0, less and less absolute noise would be ever likelier.
    const bool reachesZero = floorNearZero(samples) > 0;
    FitOptions free = options;
    free.freeNoiseShape = !reachesZero;
    best = maximizeLikelihood(best.expression, best.noise, samples, free);
    double support = supportFor(best, samples);
    const auto consider = [&](Fit other, double allowance) {
        const double ofOther = supportFor(other, samples);
        if (!(ofOther + allowance > support)) return;
        best = std::move(other);
        support = ofOther;
    };
    // The plainer account is taken unless the other is clearly better.
    if (!reachesZero) consider(under(noiseOfKind(ErrorKind::Relative)), 1);
    if (mayBeCounts) {
        Fit counts = under(noiseOfKind(ErrorKind::Counts));
        if (counts.dispersion < mostDispersion) consider(std::move(counts), 1);
    }
    if (!best.isDefined() || best.noise.hasOneSize()) return {std::move(plain)};
    // Its starts may have found a better curve, which is no credit to its noise.
    if (!hasGroupParameters(best.expression))
        if (Fit again = maximizeLikelihood(best.expression, plain.noise, samples, options); again.isBetterThan(plain))
            plain = std::move(again);

    // Least squares is what people expect, and stays nearly right under mild growth. It is given up only if the
    // evidence is overwhelming, or if the scatter spans so much that the small rows would have no say.
    const double evidence = (support - supportFor(plain, samples)) * independentShareOf(best, samples);
    const bool matters = best.noise.kind == NoiseKind::Counts || spanOfDeviations(best, samples) > wideSpan;
    if (evidence > (matters ? significant : overwhelming)) return {std::move(best)};
    return {std::move(plain), evidence > significant};
}

}  // namespace blockfit
