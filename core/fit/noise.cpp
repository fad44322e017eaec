#include "core/fit/noise.h"

#include "core/fit/rows.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit {
namespace {

constexpr double noKnee = std::numeric_limits<double>::infinity();
constexpr double kneeCost = 3;
constexpr double mostOutliersShare = 0.06;
/// Gaussian noise goes this far once in 150,000 rows.
constexpr double outlierDeviations = 4.5;
constexpr double outlierCost = 6;
constexpr double medianToDeviation = 1.4826;

}  // namespace

double NoiseFit::deviationAt(double prediction) const {
    return std::hypot(absolute, relative * prediction);
}

NoiseModel::NoiseModel(std::vector<double> target, std::vector<double> weights)
    : m_target(std::move(target)), m_weights(std::move(weights)) {
    m_weights.resize(m_target.size(), 1.0);
    const double centre = quantile(m_target, 0.5);
    m_spread = quantile(m_target, 0.8) - quantile(m_target, 0.2);
    if (m_spread == 0) m_spread = std::ranges::max(m_target) - std::ranges::min(m_target);
    if (m_spread == 0) m_spread = centre == 0 ? 1 : std::abs(centre);
    std::vector<double> sizes;
    std::vector<double> offCentre;
    for (const double value : m_target) {
        if (value != 0) sizes.push_back(std::abs(value));
        offCentre.push_back(std::abs(value - centre));
    }
    const double variation = quantile(offCentre, 0.4) > 0 ? quantile(offCentre, 0.4) : m_spread;
    constexpr double ofVariation = 2e-10;
    constexpr double ofValue = 3e-13;
    for (std::size_t i = 0; i < m_target.size(); ++i)
        m_rounding.push_back(ofVariation * (variation + offCentre[i]) + ofValue * std::abs(m_target[i]));
    m_knees.push_back(noKnee);
    for (const double share : {0.95, 0.8, 0.55, 0.3, 0.1, 0.0}) {
        constexpr double distinct = 0.4;
        const double knee = sizes.empty() ? noKnee : quantile(sizes, share) * (share == 0 ? 0.3 : 1);
        if (knee < distinct * m_knees.back()) m_knees.push_back(knee);
    }
}

NoiseFit NoiseModel::fit(std::span<const double> predicted) const {
    if (!std::ranges::all_of(predicted, [](double value) { return std::isfinite(value); })) return {noKnee};
    NoiseFit best{noKnee};
    for (const double knee : m_knees) {
        NoiseFit trial = fitWithKnee(predicted, knee);
        if (trial.nats < best.nats) best = std::move(trial);
    }
    return best;
}

NoiseFit NoiseModel::fitWithKnee(std::span<const double> predicted, double knee) const {
    const std::size_t n = m_target.size();
    // In units of the spread, so that squares neither overflow nor vanish.
    std::vector<double> shape(n);
    std::vector<double> scaled(n);
    std::vector<bool> rounded(n);
    for (std::size_t i = 0; i < n; ++i) {
        const double miss = std::abs(m_target[i] - predicted[i]);
        rounded[i] = miss <= m_rounding[i];
        // Below rounding error no model is better than another.
        const double ratio = (rounded[i] ? m_target[i] : predicted[i]) / knee;
        shape[i] = (std::abs(ratio) > 1e8 ? std::abs(ratio) : std::sqrt(1 + ratio * ratio)) / m_weights[i];
        scaled[i] = std::max(miss, m_rounding[i]) / m_spread / shape[i];
    }
    const auto mostOutliers = static_cast<std::size_t>(mostOutliersShare * static_cast<double>(n));
    const double typical = medianToDeviation * quantile(scaled, 0.5);
    double limit = mostOutliers == 0 ? noKnee : outlierDeviations * typical;
    const auto beyond = [&](std::size_t i) { return scaled[i] > limit && !rounded[i]; };
    if (static_cast<std::size_t>(std::ranges::count_if(scaled, [&](double z) { return z > limit; })) > mostOutliers)
        limit = quantile(scaled, 1 - mostOutliersShare);

    NoiseFit noise{knee == noKnee ? 0 : kneeCost, true};
    double squares = 0;
    for (std::size_t i = 0; i < n; ++i) {
        if (beyond(i)) {
            // An outlier is drawn from the target's own spread, with heavy tails.
            const double miss = std::abs(m_target[i] - predicted[i]) / m_spread;
            const double wild = std::abs(predicted[i]) > std::abs(m_target[i]) ? 2 : 1;
            noise.nats += outlierCost + 2 * wild * std::log1p(miss);
            noise.outliers.push_back(static_cast<std::uint32_t>(i));
            shape[i] = 1;
        } else {
            squares += (scaled[i] / typical) * (scaled[i] / typical);
            noise.exact = noise.exact && rounded[i];
        }
    }
    const auto kept = static_cast<double>(n - noise.outliers.size());
    const double deviation = typical * std::sqrt(squares / kept);
    kernels().unary[static_cast<std::size_t>(Op::Log)](shape.data(), shape.data(), n);
    noise.nats += kept * std::log(deviation) + std::reduce(shape.begin(), shape.end());
    noise.absolute = deviation * m_spread;
    noise.relative = noise.absolute / knee;
    if (!std::isfinite(noise.nats)) return {noKnee};
    return noise;
}

std::vector<double> NoiseModel::weightsFor(const NoiseFit& noise, std::span<const double> predicted,
                                           std::size_t count) const {
    std::vector<double> weights(count);
    for (std::size_t i = 0; i < count; ++i) weights[i] = m_weights[i] / noise.deviationAt(predicted[i]);
    for (const std::uint32_t row : noise.outliers) {
        if (row >= count) break;
        constexpr double fullWeightUpTo = 3;
        const double deviations = std::abs(m_target[row] - predicted[row]) * weights[row];
        weights[row] *= std::pow(std::min(1.0, fullWeightUpTo / deviations), 2);
    }
    return weights;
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
