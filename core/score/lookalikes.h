#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// Those of the other inputs that are the same column but for units, an origin or a power.
[[nodiscard]] std::vector<int> lookalikesOf(int input, const Rows& rows, std::span<const int> others);

}  // namespace blockfit
