#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// For each formula, a number that it shares with those of the same shape, counting from 0 as they first occur.
/// Coefficients play no part, fitted or exact, nor does the order of terms. A fitted power matches any that is near it.
[[nodiscard]] std::vector<std::size_t> shapeNumbers(std::span<const Expression> formulas,
                                                    std::span<const Variable> inputs);

}  // namespace blockfit
