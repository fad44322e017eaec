#pragma once

#include "core/problem/problem.h"

#include <span>
#include <string>
#include <vector>

namespace blockfit {

/// The other inputs that the recipe computes this one from. Empty for a column of the file.
[[nodiscard]] std::vector<int> inputsBehind(const Problem& problem, int input);

/// Warns that a plot varies these inputs one at a time though some are computed from others. May be empty.
[[nodiscard]] std::string tiedInputsSentence(const Problem& problem, std::span<const int> inputs);

}  // namespace blockfit
