#include "core/score/lookalikes.h"

#include "core/base/statistics.h"

#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

std::vector<double> standardized(const std::vector<double>& column, std::size_t rows, bool inLogarithms) {
    std::vector<double> values(column.data(), column.data() + std::min(column.size(), rows));
    if (inLogarithms)
        for (double& value : values) value = std::log(value);
    const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
    const double spread = spreadOf(values) * std::sqrt(static_cast<double>(values.size()));
    for (double& value : values) value = (value - mean) / spread;
    return values;
}

}  // namespace

std::vector<int> lookalikesOf(int input, const Rows& rows, std::span<const int> others) {
    constexpr std::size_t fewestRows = 8;
    constexpr std::size_t rowsCompared = 200;
    const auto follows = [&](int other, std::size_t count, double leastCorrelation, bool inLogarithms) {
        const std::vector<double> own = standardized(rows.inputs->plain[input], count, inLogarithms);
        const std::vector<double> values = standardized(rows.inputs->plain[other], count, inLogarithms);
        return !(std::abs(std::inner_product(values.begin(), values.end(), own.begin(), 0.0)) < leastCorrelation) &&
               (count == fewestRows || (std::isfinite(own.front()) && std::isfinite(values.front())));
    };
    std::vector<int> found;
    for (const int other : others) {
        // A few rows rule out most of a wide table's columns.
        constexpr double loosely = 0.8;
        constexpr double closely = 0.999;
        if (other == input || rows.count() < fewestRows || !follows(other, fewestRows, loosely, false)) continue;
        const bool positive = rows.positive()[input] && rows.positive()[other];
        if (follows(other, rowsCompared, closely, false) || (positive && follows(other, rowsCompared, closely, true)))
            found.push_back(other);
    }
    return found;
}

}  // namespace blockfit
