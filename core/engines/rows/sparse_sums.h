#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// The best sums of a constant and two or three of the terms, by trying every such set. Where inputs are correlated,
/// as along a trajectory, no true term need stand out alone, and adding one term at a time goes astray.
[[nodiscard]] std::vector<Form> bestSparseSums(const std::vector<Term>& terms, const Rows& rows, std::size_t count);

}  // namespace blockfit
