#pragma once

#include "core/base/input_error.h"
#include "core/formula/expression.h"

#include <utility>

namespace blockfit {

// The values of options, the same on the command line, in the library and in Python. Each throws an InputError that
// says what is allowed.

/// "sin,cos,exp", "all" or "none".
[[nodiscard]] FunctionSet functionsValue(std::string_view text);
[[nodiscard]] Expression templateValue(std::string_view text);
/// "b1=0.5".
[[nodiscard]] std::pair<std::string, double> startValue(const std::string& text);

/// A formula's mistake, with the formula and a mark under the place.
[[nodiscard]] InputError pointedAt(const InputError& error, std::string_view formula);

}  // namespace blockfit
