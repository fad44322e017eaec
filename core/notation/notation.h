#pragma once

#include "core/formula/expression.h"

#include <string>

namespace blockfit {

/// A variable's name as mathematics, in UTF-8: x1 is x and 1, omega_0 is ω and 0, θ₀ is θ and 0.
/// Any other name, such as "wind speed [m/s]", is all base, exactly as typed.
struct NameParts {
    std::string base;
    std::string subscript;
    bool letter = false;  ///< The base is one Latin or Greek letter, and not a word.
    bool operator==(const NameParts&) const = default;
};

[[nodiscard]] NameParts splitName(std::string_view name);

/// "alpha" for α, "Omega" for Ω; empty for anything but one Greek letter.
[[nodiscard]] std::string_view greekName(std::string_view letter);

enum class MathKind {
    Row,          ///< `children`, side by side.
    Number,       ///< `text`, with no sign or exponent.
    Letter,       ///< A variable or π: `text`, and perhaps `subscript`.
    Word,         ///< A variable whose name is more than a letter: `text`, and perhaps `subscript`.
    Upright,      ///< A function's name or Euler's e: `text`, and perhaps `subscript`.
    Plus,         ///< Between terms.
    Minus,        ///< Between terms.
    Negative,     ///< A leading minus sign.
    Gap,          ///< The thin space of an implied multiplication.
    Dot,          ///< A multiplication that has to be shown.
    Cross,        ///< The × before a power of ten.
    Slash,        ///< A division inside an exponent.
    Comma,        ///< Between two arguments, with the space after it.
    Fraction,     ///< `children`: numerator and denominator.
    Power,        ///< `children`: base and exponent.
    Root,         ///< One child; `text` is "3" for a cube root.
    Parentheses,  ///< One child.
    Bars          ///< One child.
};

/// A formula as it is set on a page, for any typesetter to draw.
struct MathBox {
    MathKind kind = MathKind::Row;
    std::string text;
    std::string subscript;
    std::vector<MathBox> children;
    int node = -1;  ///< The expression's node that this box came from. A sign has the node of the term that follows.
};

/// Chooses the notation: fractions, roots, implied products, signs and parentheses. The result is a Row, and no Row
/// holds a Row directly. `names` are as the user typed them, and `digits` is as in roundedConstants().
[[nodiscard]] MathBox toNotation(const Expression& expression, std::span<const std::string> names, int digits = 0);

}  // namespace blockfit
