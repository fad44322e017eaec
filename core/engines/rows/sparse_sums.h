#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// Exhaustive best-subset regression: the best sums of a constant and two or three of the terms. Where inputs are
/// correlated, as along a trajectory, no true term need stand out alone, and forward selection goes astray.
[[nodiscard]] std::vector<Form> bestSparseSums(const std::vector<Term>& terms, const Rows& rows, std::size_t count);

}  // namespace blockfit
