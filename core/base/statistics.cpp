#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

double largestFinite(std::span<const double> values) {
    double largest = 0;
    for (const double value : values)
        if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
    return largest > 0 ? largest : 1;
}

double deviationOf(std::span<const double> values, std::span<const double> weights, bool aboutMean) {
    const double unit = largestFinite(values);
    const double heaviest = largestFinite(weights);
    const auto average = [&](const auto& of) {
        double sum = 0;
        double total = 0;
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (!std::isfinite(values[i])) continue;
            const double weight = weights.empty() ? 1 : weights[i] / heaviest;
            sum += weight * weight * of(values[i] / unit);
            total += weight * weight;
        }
        return total > 0 ? sum / total : 0;
    };
    const double centre = aboutMean ? average([](double value) { return value; }) : 0;
    return unit * std::sqrt(average([centre](double value) { return (value - centre) * (value - centre); }));
}

}  // namespace

double spreadOf(std::span<const double> values, std::span<const double> weights) {
    return deviationOf(values, weights, true);
}

double rootMeanSquareOf(std::span<const double> values, std::span<const double> weights) {
    return deviationOf(values, weights, false);
}

double kurtosisOf(std::span<const double> values) {
    const double size = rootMeanSquareOf(values);
    double sum = 0;
    for (const double value : values) sum += std::pow(value / size, 4);
    return sum / static_cast<double>(values.size());
}

double quantile(std::vector<double> values, double share) {
    const auto position = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), position, values.end());
    return *position;
}

double magnitudeQuantile(std::span<const double> values, double share) {
    if (share == 1) {
        const auto larger = [](double a, double b) { return std::max(std::abs(a), std::abs(b)); };
        return std::reduce(values.begin(), values.end(), 0.0, larger);
    }
    std::vector<double> magnitudes(values.size());
    std::ranges::transform(values, magnitudes.begin(), [](double value) { return std::abs(value); });
    return quantile(std::move(magnitudes), share);
}

std::vector<double> centredRanksOf(std::span<const double> values) {
    std::vector<double> sorted(values.begin(), values.end());
    std::ranges::sort(sorted);
    std::vector<double> ranks;
    ranks.reserve(values.size());
    for (const double value : values) {
        const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), value);
        ranks.push_back(static_cast<double>((first - sorted.begin()) - (sorted.end() - last)));
    }
    return ranks;
}

std::vector<double> gapsIn(std::vector<double> values) {
    std::ranges::sort(values);
    std::vector<double> gaps;
    for (std::size_t i = 1; i < values.size(); ++i)
        if (values[i] > values[i - 1]) gaps.push_back(values[i] - values[i - 1]);
    return gaps;
}

namespace {

/// The step of which all the gaps are multiples, if it is about the given quantile of them.
double commonStepOf(const std::vector<double>& gaps, double share) {
    constexpr double printedError = 0.02;  // of a gap, in values written to a few digits
    if (gaps.empty()) return 0;
    const double typical = quantile(gaps, share);
    double steps = 0;
    for (const double gap : gaps) {
        if (gap < typical / 2 || std::abs(std::remainder(gap / typical, 1.0)) > printedError) return 0;
        steps += std::round(gap / typical);
    }
    return std::reduce(gaps.begin(), gaps.end()) / steps;
}

}  // namespace

double evenGapOf(std::vector<double> values) {
    return commonStepOf(gapsIn(std::move(values)), 0.25);
}

double gridStepOf(std::vector<double> values) {
    const std::vector<double> gaps = gapsIn(std::move(values));
    const double even = commonStepOf(gaps, 0.25);
    return even > 0 ? even : commonStepOf(gaps, 0);
}

}  // namespace blockfit
