#include "core/fit/likelihood/noise.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

NoiseEstimate noiseOfKind(ErrorKind errors) {
    const NoiseKind kind = familyOf(errors).kind;
    if (errors == ErrorKind::Relative || errors == ErrorKind::Logarithmic) return {.relative = 1, .kind = kind};
    return {.absolute = kind == NoiseKind::Gaussian ? 0.0 : 1.0, .kind = kind};
}

double NoiseEstimate::weightOf(const Samples& samples, std::size_t row) const {
    if (samples.weights.empty()) return 1;
    return samples.weights[row] * (kind == NoiseKind::Logarithmic && samples.hasErrorBars ? samples.target[row] : 1);
}

const Population* NoiseEstimate::populationOf(ParameterName name) const {
    const auto found = std::ranges::find(populations, name.text(), &Population::name);
    return found == populations.end() ? nullptr : &*found;
}

double NoiseEstimate::deviationAt(double prediction) const {
    constexpr double leastVariance = 1e-6;
    if (isOfEvents())
        return (hasFixedScale() ? 1 : absolute) * std::sqrt(std::max(family().variance(prediction), leastVariance));
    const double variance = absolute * absolute + (relative * prediction) * (relative * prediction);
    return std::isnormal(variance) ? std::sqrt(variance) : std::hypot(absolute, relative * prediction);
}

double NoiseEstimate::deviationsOf(const Samples& samples, std::size_t row, double prediction) const {
    const double target = samples.target[row];
    const double miss =
        kind == NoiseKind::Logarithmic ? prediction * std::log(target / prediction) : target - prediction;
    const double deviations = miss / deviationAt(prediction) * weightOf(samples, row);
    // A rare event lies many deviations out, and is no mistake.
    constexpr double farthestEvent = 4;
    return isOfEvents() ? std::clamp(deviations, -farthestEvent, farthestEvent) : deviations;
}

bool NoiseEstimate::isOutlier(const Samples& samples, std::size_t row, double prediction) const {
    return std::isfinite(outlierLimit) && !isCensored(samples, row) &&
           std::abs(deviationsOf(samples, row, prediction)) > outlierLimit;
}

std::vector<std::uint32_t> outlierRows(const Expression& formula, const NoiseEstimate& noise, const Samples& samples) {
    std::vector<std::uint32_t> rows;
    if (!std::isfinite(noise.outlierLimit)) return rows;
    const std::vector<double> predicted = evaluate(formula, samples.inputs, samples.rows());
    for (std::uint32_t row = 0; row < samples.rows(); ++row)
        if (noise.isOutlier(samples, row, predicted[row])) rows.push_back(row);
    return rows;
}

std::vector<double> fittingWeights(const NoiseEstimate& noise, const Samples& samples,
                                   std::span<const double> predicted, OutlierWeight outliers) {
    std::vector<double> weights = samples.weights;
    if (noise.kind == NoiseKind::Gaussian && noise.relative == 0 && !std::isfinite(noise.outlierLimit)) return weights;
    weights.resize(samples.rows(), 1.0);
    const double unit = noise.absolute > 0 ? noise.absolute : 1;  // keeps the weights near those of the rows
    for (std::size_t row = 0; row < weights.size(); ++row) {
        weights[row] = noise.weightOf(samples, row);
        if (const double deviation = noise.deviationAt(predicted[row]); std::isnormal(deviation))
            weights[row] *= unit / deviation;
        // With this factor, reweighting settles where the squares of the logarithms' misses are least.
        if (const double excess = samples.target[row] / predicted[row] - 1;
            noise.kind == NoiseKind::Logarithmic && excess > -1 && std::isnormal(excess))
            weights[row] *= std::sqrt(std::log1p(excess) / excess);
        if (!noise.isOutlier(samples, row, predicted[row])) continue;
        constexpr double fullWeightUpTo = 3;
        const double share = fullWeightUpTo / noise.deviationsOf(samples, row, predicted[row]);
        weights[row] *= outliers == OutlierWeight::Muted ? std::min(1.0, share * share) : 0;
    }
    return weights;
}

}  // namespace blockfit
