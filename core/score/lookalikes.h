#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// The other inputs, among the first so many, that are the same column but for units, an origin or a power.
[[nodiscard]] std::vector<int> lookalikesOf(int input, const Rows& rows, std::size_t inputs);

}  // namespace blockfit
