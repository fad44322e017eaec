#include "core/score/lookalikes.h"

#include "core/base/statistics.h"

#include <cmath>
#include <numeric>
#include <set>

namespace blockfit {
namespace {

constexpr std::size_t rowsCompared = 200;

std::vector<double> standardized(const std::vector<double>& column, bool inLogarithms) {
    std::vector<double> values(column.data(), column.data() + std::min(column.size(), rowsCompared));
    if (inLogarithms)
        for (double& value : values) value = std::log(value);
    const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
    const double spread = spreadOf(values) * std::sqrt(static_cast<double>(values.size()));
    for (double& value : values) value = (value - mean) / spread;
    return values;
}

}  // namespace

std::vector<int> lookalikesOf(int input, const Rows& rows, std::size_t inputs) {
    constexpr std::size_t fewestRows = 8;
    constexpr double leastCorrelation = 0.999;
    std::set<int> found;
    for (const bool inLogarithms : {false, true}) {
        if (rows.count() < fewestRows || (inLogarithms && !rows.positive()[input])) continue;
        const std::vector<double> own = standardized(rows.inputs->plain[input], inLogarithms);
        for (int other = 0; other < static_cast<int>(inputs); ++other) {
            if (other == input || (inLogarithms && !rows.positive()[other])) continue;
            const std::vector<double> values = standardized(rows.inputs->plain[other], inLogarithms);
            if (std::abs(std::inner_product(values.begin(), values.end(), own.begin(), 0.0)) > leastCorrelation)
                found.insert(other);
        }
    }
    return {found.begin(), found.end()};
}

}  // namespace blockfit
