#pragma once

#include "core/base/random.h"

// A wide table has too many inputs, and far too many pairs, for one move to try.

namespace blockfit {

/// Every input, or a random choice of `most` of them. Ascending.
[[nodiscard]] std::vector<int> someInputs(std::size_t variables, std::size_t most, Random& random);

/// Every pair of inputs, or a random choice of `most` of them. The lower index comes first.
[[nodiscard]] std::vector<std::pair<int, int>> somePairs(std::size_t variables, std::size_t most, Random& random);

}  // namespace blockfit
