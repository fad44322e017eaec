#pragma once

#include "core/form/form.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

/// A term that the score test favours at an insertion point, which is given by its index.
struct ScoredTerm {
    std::size_t point = 0;
    Term part;  ///< With the coefficient that the score test suggests.
    double merit = 0;
};

/// The fall in log RMSE from explaining a share of the squared error: the gain in log-likelihood for each row.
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
