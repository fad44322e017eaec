#include "core/fit/rows.h"

#include "core/base/indices.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {

InputRanges::InputRanges(const Columns& inputs) {
    for (const std::vector<double>& column : inputs) {
        // Unlike minmax, this has no branch to mispredict, which matters on a million rows.
        double least = column.front();
        double most = least;
        for (const double value : column) {
            least = std::min(least, value);
            most = std::max(most, value);
        }
        low.push_back(least);
        high.push_back(most);
        positive.push_back(least > 0);
    }
}

const Rows::Derived& Rows::Inputs::derived(int variable) const {
    Derived& made = m_derived[variable];
    std::call_once(m_once[variable], [&] {
        const std::vector<double>& column = plain[variable];
        const std::size_t n = column.size();
        made.inverse.resize(n);
        kernels().divideInto(column.data(), 1, made.inverse.data(), n);
        if (!ranges.positive[variable]) return;
        made.logs.resize(n);
        made.centredLogs.resize(n);
        kernels().unary[static_cast<std::size_t>(Op::Log)](column.data(), made.logs.data(), n);
        made.meanLog = std::reduce(made.logs.begin(), made.logs.end()) / n;
        kernels().shift(made.logs.data(), -made.meanLog, made.centredLogs.data(), n);
    });
    return made;
}

Rows::Rows(Samples samples, const InputRanges& ranges)
    : inputs(std::make_shared<const Inputs>(std::move(samples.inputs), ranges)) {
    setTarget(std::move(samples.target), std::move(samples.weights));
}

Rows Rows::with(std::vector<double> newTarget, std::vector<double> newWeights) const {
    Rows other;
    other.inputs = inputs;
    other.setTarget(std::move(newTarget), std::move(newWeights));
    return other;
}

Rows Rows::through(std::shared_ptr<const RowMap> newMap, std::vector<double> newTarget, double resolution) const {
    Rows other;
    other.inputs = inputs;
    other.map = std::move(newMap);
    other.target = std::move(newTarget);
    const double size = std::max(rootMeanSquareOf(other.target), resolution);
    other.weights.assign(other.count(), 1 / size);
    other.exactError = resolution / size;
    return other;
}

void Rows::setTarget(std::vector<double> newTarget, std::vector<double> newWeights) {
    target = std::move(newTarget);
    weights = std::move(newWeights);
    const std::size_t n = count();
    weights.resize(n, 1.0);
    double largest = 0;
    for (std::size_t i = 0; i < n; ++i) largest = std::max(largest, std::abs(weights[i] * target[i]));
    const double heaviest = std::ranges::max(weights);
    double weightSum = 0;
    double mean = 0;
    for (std::size_t i = 0; i < n; ++i) {
        const double share = weights[i] / heaviest * weights[i] / heaviest;
        weightSum += share;
        mean += share * target[i];
    }
    mean /= weightSum;
    if (largest == 0) largest = 1;
    double spread = 0;
    double size = 0;
    for (std::size_t i = 0; i < n; ++i) {
        const double unit = weights[i] / largest;
        spread += unit * (target[i] - mean) * unit * (target[i] - mean);
        size += unit * target[i] * unit * target[i];
    }
    // A long formula's value carries some hundred roundings, and those of a large offset swamp a small variation.
    constexpr double roundingOfValues = 1e-13;
    constexpr double roundingOfVariation = 2e-11;
    if (spread <= size * roundingOfValues * roundingOfValues) spread = std::max(size, 1.0);
    for (double& weight : weights) weight = weight / largest / std::sqrt(spread / n);
    exactError = std::max(roundingOfVariation, roundingOfValues * std::sqrt(size / spread));
}

std::vector<double> balancedWeights(const Samples& samples, double share) {
    std::vector<double> weights = samples.weights;
    weights.resize(samples.rows(), 1.0);
    double floor = magnitudeQuantile(samples.target, share);
    constexpr double shareOfLargest = 0.1;
    if (floor == 0) floor = shareOfLargest * magnitudeQuantile(samples.target, 1);
    for (std::size_t i = 0; floor > 0 && i < weights.size(); ++i) weights[i] /= 1 + std::abs(samples.target[i]) / floor;
    return weights;
}

std::vector<double> robustWeights(std::span<const double> misses, std::span<const double> weights, double width) {
    std::vector<double> robust(misses.size());
    kernels().multiply(misses.data(), weights.data(), robust.data(), robust.size());
    const double usual = width * magnitudeQuantile(robust, 0.5);
    for (std::size_t i = 0; i < robust.size(); ++i) {
        const double share = std::isnormal(usual) ? robust[i] / usual : 0;
        robust[i] = weights[i] / std::sqrt(1 + share * share);
    }
    return robust;
}

Samples firstRows(const Samples& samples, std::size_t count) {
    return samples.select(indicesBelow<std::uint32_t>(std::min(count, samples.rows())));
}

}  // namespace blockfit
