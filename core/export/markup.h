#pragma once

#include "core/formula/expression.h"

#include <string>

namespace blockfit {

/// Any text as text, in an element or an attribute of HTML or SVG.
[[nodiscard]] std::string htmlText(std::string_view text);

/// MathML with a <math> element for each term, so that a browser can break a long sum between them.
/// `names` are as the user typed them.
[[nodiscard]] std::string toMathml(const Expression& expression, std::span<const std::string> names);

}  // namespace blockfit
