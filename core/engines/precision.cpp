#include "core/engines/precision.h"

#include "core/base/statistics.h"
#include "core/form/round_numbers.h"

#include <cmath>
#include <limits>
#include <vector>

namespace blockfit {

int typicalDigitsOf(std::span<const double> values) {
    constexpr std::size_t enoughValues = 31;
    constexpr int mostDigits = std::numeric_limits<double>::digits10 - 1;
    constexpr int ofSinglePrecision = std::numeric_limits<float>::digits10 + 1;
    constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
    std::vector<double> counts;
    for (const double value : values) {
        if (!std::isnormal(value) || counts.size() == enoughValues) continue;
        const auto isNear = [value](double other) { return std::abs(other - value) <= rounding * std::abs(value); };
        const bool single = std::abs(value) < std::numeric_limits<float>::max() && isNear(static_cast<float>(value));
        int digits = 1;
        while (digits < (single ? ofSinglePrecision : mostDigits) && !isNear(roundedToDigits(value, digits))) ++digits;
        counts.push_back(digits);
    }
    return counts.empty() ? 1 : static_cast<int>(quantile(std::move(counts), 0.5));
}

bool looksComputed(std::span<const double> values) {
    constexpr int beyondInstruments = 11;
    return typicalDigitsOf(values) >= beyondInstruments;
}

}  // namespace blockfit
