#pragma once

#include "core/form/form.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

/// A part that promises to lower the error at a site.
struct ScoredTerm {
    std::size_t point = 0;
    Term part;  ///< With the coefficient that the score test suggests.
    double merit = 0;
};

/// What explaining a share of the squared error takes off the logarithm of the error.
[[nodiscard]] inline double logGain(double share) {
    return -0.5 * std::log1p(-share);
}

/// Keeps the items of highest merit, best first.
template <typename Item>
void keepBest(std::vector<Item>& items, std::size_t count) {
    std::ranges::stable_sort(items, std::greater(), &Item::merit);
    if (items.size() > count) items.erase(items.begin() + static_cast<std::ptrdiff_t>(count), items.end());
}

}  // namespace blockfit
