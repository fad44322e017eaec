#include "core/fit/tied_top.h"

#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {

double TiedTop::deviationUnder(const NoiseEstimate& noise, const Samples& samples) const {
    return noise.deviationAt(value) / (samples.weights.empty() ? 1 : quantile(samples.weights, 0.5));
}

bool TiedTop::mayBeChance(double deviation) const {
    constexpr double rareChance = 1e-3;
    return std::pow(resolution / deviation, rows - 1) > rareChance;
}

std::optional<TiedTop> tiedTopOf(const Samples& samples) {
    constexpr std::size_t valuesCompared = 30;
    const double top = std::ranges::max(samples.target);
    if (std::ranges::count(samples.target, top) < 3) return std::nullopt;
    std::map<double, double> counts;
    for (std::size_t row = 0; row < samples.rows(); ++row) {
        if (NoiseEstimate().isCensored(samples, row)) continue;
        ++counts[samples.target[row]];
        if (counts.size() > valuesCompared) counts.erase(counts.begin());
    }
    TiedTop tied{top, counts[top], HUGE_VAL};
    for (auto below = counts.begin(); below->first < top; ++below) {
        if (2 * below->second >= tied.rows) return std::nullopt;
        tied.resolution = std::min(tied.resolution, std::next(below)->first - below->first);
    }
    return counts.size() > 3 ? std::optional(tied) : std::nullopt;
}

}  // namespace blockfit
