#pragma once

#include "core/formula/expression.h"

#include <string>

namespace blockfit {

/// For math mode; it needs amsmath and nothing else. `names` are as the user typed them, and any name is safe under
/// pdflatex. `digits` is as in roundedConstants().
[[nodiscard]] std::string toLatex(const Expression& expression, std::span<const std::string> names, int digits = 0);

/// The same in lines of about `width` ems at most, broken between terms where possible. A fraction, root or exponent
/// too wide for a line is rewritten so that it can break.
[[nodiscard]] std::vector<std::string> toLatexLines(const Expression& expression, std::span<const std::string> names,
                                                    double width);

/// About how many ems toLatex() takes on the page.
[[nodiscard]] double latexWidth(const Expression& expression, std::span<const std::string> names);

/// Any text, for text mode. A character that pdflatex has no glyph for is written as its code, like [U+6E29].
[[nodiscard]] std::string latexText(std::string_view text);
/// Whether latexText() has a glyph for every character.
[[nodiscard]] bool latexCanSet(std::string_view text);

}  // namespace blockfit
