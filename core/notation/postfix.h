#pragma once

#include "core/formula/expression.h"

#include <string>

namespace blockfit {

/// A formula as projects store it, node for node: `~2.5 $0 2 ^ *` is a fitted 2.5 times the first input squared.
[[nodiscard]] std::string toPostfix(const Expression& expression);

/// Throws an InputError, in a phrase, unless the text is one whole formula in the first `variables` variables.
[[nodiscard]] Expression fromPostfix(std::string_view text, std::size_t variables);

}  // namespace blockfit
