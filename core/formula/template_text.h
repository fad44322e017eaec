#pragma once

#include "core/formula/expression.h"

namespace blockfit {

/// One of SearchOptions::templates, typed in x or in x and y: `x/(k + x)`. Any other name is a constant to fit, which
/// starts from 1; a number is one too, and starts as typed, unless it is an exponent. Throws InputError.
[[nodiscard]] Expression parseTemplate(std::string_view text);

}  // namespace blockfit
