#include "core/score/noise.h"

#include "core/fit/rows.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit {
namespace {

constexpr double noCrossover = std::numeric_limits<double>::infinity();
constexpr double crossoverCost = 3;
constexpr double mostOutliersShare = 0.06;
constexpr double outlierCost = 6;
constexpr double medianToDeviation = 1.4826;

/// How noise grows with each size, if it turns relative at `crossover`: sqrt(1 + (size / crossover)^2).
std::vector<double> growthOfNoise(const std::vector<double>& sizes, double crossover) {
    const Kernels& loops = kernels();
    const std::size_t n = sizes.size();
    std::vector<double> growth(n, 1.0);
    if (crossover == noCrossover) return growth;
    loops.scale(sizes.data(), 1 / crossover, growth.data(), n);
    loops.multiply(growth.data(), growth.data(), growth.data(), n);
    loops.shift(growth.data(), 1, growth.data(), n);
    loops.unary[static_cast<std::size_t>(Op::Sqrt)](growth.data(), growth.data(), n);
    for (std::size_t i = 0; i < n; ++i)
        if (!std::isfinite(growth[i])) growth[i] = std::hypot(1, sizes[i] / crossover);
    return growth;
}

/// The size of residual beyond which a row is an outlier, given the largest of them.
double outlierLimit(const std::vector<double>& residuals, double largest) {
    const auto countAbove = [&](double limit) {
        return static_cast<std::size_t>(std::ranges::count_if(residuals, [limit](double z) { return z > limit; }));
    };
    constexpr double inMedians = outlierDeviations * medianToDeviation;
    const auto mostOutliers = static_cast<std::size_t>(mostOutliersShare * static_cast<double>(residuals.size()));
    // Counting often shows that there are none, and is many times quicker than finding the median.
    if (mostOutliers == 0 || 2 * countAbove(largest / inMedians) > residuals.size()) return largest;
    const double limit = inMedians * quantile(residuals, 0.5);
    return countAbove(limit) > mostOutliers ? quantile(residuals, 1 - mostOutliersShare) : limit;
}

}  // namespace

/// One model's residuals, as every crossover needs them.
struct NoiseModel::Misses {
    std::span<const double> predicted;
    /// In units of the spread, and never below rounding error, where no model is better than another.
    std::vector<double> floored;
    std::vector<double> sizes;  ///< What relative noise is relative to.
    std::vector<char> rounded;
    std::size_t beyondRounding = 0;
};

double NoiseEstimate::deviationAt(double prediction) const {
    const double variance = absolute * absolute + (relative * prediction) * (relative * prediction);
    return std::isnormal(variance) ? std::sqrt(variance) : std::hypot(absolute, relative * prediction);
}

double NoiseEstimate::deviationsOf(const Samples& samples, std::size_t row, double prediction) const {
    return (samples.target[row] - prediction) / deviationAt(prediction) *
           (samples.weights.empty() ? 1 : samples.weights[row]);
}

bool NoiseEstimate::isOutlier(const Samples& samples, std::size_t row, double prediction) const {
    return std::isfinite(outlierLimit) && std::abs(deviationsOf(samples, row, prediction)) > outlierLimit;
}

std::vector<double> fittingWeights(const NoiseEstimate& noise, const Samples& samples,
                                   std::span<const double> predicted, OutlierWeight outliers) {
    std::vector<double> weights = samples.weights;
    if (noise.relative == 0 && !std::isfinite(noise.outlierLimit)) return weights;
    weights.resize(samples.rows(), 1.0);
    const double unit = noise.absolute > 0 ? noise.absolute : 1;  // keeps the weights near those of the rows
    for (std::size_t row = 0; row < weights.size(); ++row) {
        if (const double deviation = noise.deviationAt(predicted[row]); std::isnormal(deviation))
            weights[row] *= unit / deviation;
        if (!noise.isOutlier(samples, row, predicted[row])) continue;
        constexpr double fullWeightUpTo = 3;
        const double share = fullWeightUpTo / noise.deviationsOf(samples, row, predicted[row]);
        weights[row] *= outliers == OutlierWeight::Muted ? std::min(1.0, share * share) : 0;
    }
    return weights;
}

NoiseModel::NoiseModel(std::vector<double> target, std::vector<double> weights)
    : m_target(std::move(target)), m_weights(std::move(weights)) {
    m_weights.resize(m_target.size(), 1.0);
    const double centre = quantile(m_target, 0.5);
    constexpr double tail = 0.2;  // measures of spread leave the tails out, so that outliers cannot set them
    m_spread = quantile(m_target, 1 - tail) - quantile(m_target, tail);
    if (m_spread == 0) m_spread = std::ranges::max(m_target) - std::ranges::min(m_target);
    if (m_spread == 0) m_spread = centre == 0 ? 1 : std::abs(centre);
    std::vector<double> sizes;
    std::vector<double> offCentre;
    for (const double value : m_target) {
        if (value != 0) sizes.push_back(std::abs(value));
        offCentre.push_back(std::abs(value - centre));
    }
    const double variation = quantile(offCentre, 2 * tail) > 0 ? quantile(offCentre, 2 * tail) : m_spread;
    constexpr double ofVariation = 2e-10;
    constexpr double ofValue = 3e-13;
    for (std::size_t i = 0; i < m_target.size(); ++i)
        m_rounding.push_back(ofVariation * (variation + offCentre[i]) + ofValue * std::abs(m_target[i]));
    m_crossovers.push_back(noCrossover);
    for (const double share : {0.95, 0.8, 0.55, 0.3, 0.1, 0.0}) {
        constexpr double distinct = 0.4;
        constexpr double belowEveryRow = 0.3;
        const double crossover =
            sizes.empty() ? noCrossover : quantile(sizes, share) * (share == 0 ? belowEveryRow : 1);
        if (crossover < distinct * m_crossovers.back()) m_crossovers.push_back(crossover);
    }
}

NoiseFit NoiseModel::fit(std::span<const double> predicted) const {
    const std::size_t n = m_target.size();
    Misses misses{predicted, std::vector<double>(n), std::vector<double>(n), std::vector<char>(n)};
    for (std::size_t i = 0; i < n; ++i) {
        if (!std::isfinite(predicted[i])) return {};
        const double miss = std::abs(m_target[i] - predicted[i]);
        const bool rounded = miss <= m_rounding[i];
        misses.floored[i] = std::max(miss, m_rounding[i]) / m_spread;
        misses.sizes[i] = rounded ? m_target[i] : predicted[i];
        misses.rounded[i] = static_cast<char>(rounded);
        misses.beyondRounding += !rounded;
    }
    // The length has one valley over the crossovers, so the search ends once it has clearly climbed out.
    constexpr double clearlyLonger = 20;
    NoiseFit best;
    for (const double crossover : m_crossovers) {
        NoiseFit trial = fitWithCrossover(misses, crossover);
        if (trial.nats > best.nats + clearlyLonger) break;
        if (trial.nats < best.nats) best = std::move(trial);
    }
    return best;
}

NoiseFit NoiseModel::fitWithCrossover(const Misses& misses, double crossover) const {
    const Kernels& loops = kernels();
    const std::size_t n = m_target.size();
    std::vector<double> shape = growthOfNoise(misses.sizes, crossover);
    std::vector<double> scaled(n);
    loops.divide(shape.data(), m_weights.data(), shape.data(), n);
    loops.divide(misses.floored.data(), shape.data(), scaled.data(), n);
    const double largest = magnitudeQuantile(scaled, 1);
    const double limit = outlierLimit(scaled, largest);

    NoiseFit noise{{}, crossover == noCrossover ? 0 : crossoverCost};
    double nearestOutlier = largest;
    for (std::size_t i = 0; limit < largest && i < n; ++i) {
        if (scaled[i] <= limit || misses.rounded[i] != 0) continue;
        // An outlier is drawn from the target's own spread, with heavy tails.
        const double wild = std::abs(misses.predicted[i]) > std::abs(m_target[i]) ? 2 : 1;
        noise.nats += outlierCost + 2 * wild * std::log1p(misses.floored[i]);
        ++noise.outliers;
        nearestOutlier = std::min(nearestOutlier, scaled[i]);
        shape[i] = 1;
        scaled[i] = 0;
    }
    noise.exact = noise.outliers == misses.beyondRounding;
    const double unit = std::min(limit, largest);  // so that squares neither overflow nor vanish
    loops.scale(scaled.data(), 1 / unit, scaled.data(), n);
    const auto kept = static_cast<double>(n - noise.outliers);
    const double deviation = unit * std::sqrt(loops.dot(scaled.data(), scaled.data(), n) / kept);
    loops.unary[static_cast<std::size_t>(Op::Log)](shape.data(), shape.data(), n);
    noise.nats += kept * std::log(deviation) + std::reduce(shape.begin(), shape.end());
    noise.absolute = deviation * m_spread;
    noise.relative = noise.absolute / crossover;
    if (noise.outliers > 0) noise.outlierLimit = std::sqrt(nearestOutlier / deviation * (limit / deviation));
    if (!std::isfinite(noise.nats)) return {};
    return noise;
}

double neighbourAgreement(std::span<const double> residuals, const Columns& inputs, std::span<const int> variables) {
    const std::size_t n = residuals.size();
    Columns ranks;
    for (const int variable : variables) {
        std::vector<double> sorted(inputs[variable].begin(), inputs[variable].begin() + static_cast<std::ptrdiff_t>(n));
        std::vector<double>& rank = ranks.emplace_back(sorted);
        std::ranges::sort(sorted);
        for (double& value : rank)
            value = static_cast<double>(std::ranges::lower_bound(sorted, value) - sorted.begin());
    }
    const Kernels& loops = kernels();
    std::vector<double> distances(n);
    std::vector<double> apart(n);
    double agreement = 0;
    double squares = 0;
    // Each row meets only the rows after it, so that no pair counts twice.
    for (std::size_t i = 0; i + 1 < n; ++i) {
        const std::size_t later = n - i - 1;
        std::fill_n(distances.begin(), later, 0.0);
        for (const std::vector<double>& rank : ranks) {
            loops.shift(rank.data() + i + 1, -rank[i], apart.data(), later);
            loops.multiply(apart.data(), apart.data(), apart.data(), later);
            loops.add(distances.data(), apart.data(), distances.data(), later);
        }
        const auto nearest = std::min_element(distances.data(), distances.data() + later) - distances.data();
        const double product = residuals[i] * residuals[i + 1 + nearest];
        agreement += product;
        squares += product * product;
    }
    return squares > 0 ? agreement / std::sqrt(squares) : 0;
}

}  // namespace blockfit
