#pragma once

#include "core/formula/expression.h"

#include <string>

namespace blockfit {

enum class Dialect {
    Plain,     ///< `1.2 + 10*sin(2*x1 - x3) - 3*x2^2`. Parsing it gives the same tree.
    Readable,  ///< `1.2 + 10 sin(2 x1 - x3) - 3 x2^2`, for people.
    Python,    ///< With NumPy as `np`.
    C,
    Matlab,  ///< Element by element.
    Excel,   ///< Without the leading `=`.
    Fortran  ///< In double precision, with the module ieee_arithmetic.
};

struct PrintOptions {
    Dialect dialect = Dialect::Plain;
    int digits = 0;  ///< As in roundedConstants(). With 0, each number is the shortest text that reads back the same.
    /// For code that is to run: it has no value where ours has none, although the language would give a complex number
    /// or an odd root. MATLAB's then calls nonNegative(), withinOne() and realPower(), which the caller defines.
    bool realOnly = false;
    bool foldsSigns = false;  ///< Plain too writes a + -3*b as a - 3*b, which has the same value but another tree.
};

/// Infix text with only the parentheses that keep the order of operations; a^(b^c) keeps its own, since languages
/// disagree about it. Variable i is written as `symbols[i]`, unescaped, or as x1, x2, ... past the end of `symbols`.
/// Excel has to repeat some operands: if nesting makes that text huge, this throws InputError.
[[nodiscard]] std::string toText(const Expression& expression, std::span<const std::string> symbols = {},
                                 PrintOptions options = {});

/// Every constant to `digits` significant digits, except exact whole numbers and origins. A fitted place that lies a
/// hundred widths or more from 0, as in (x - c)/w or k*(x - c), keeps a further digit for each power of ten.
/// 0 digits changes nothing.
/// This is the formula that the printers write with the same `digits`, so measure it to learn what rounding costs.
[[nodiscard]] Expression roundedConstants(const Expression& expression, int digits);

/// mantissa * 10^exponent. The exponent is 0 wherever the number reads well without one.
struct NumberParts {
    std::string mantissa;  ///< With an ASCII minus and no trailing zeros; or "inf", "-inf" or "nan".
    int exponent = 0;
    bool operator==(const NumberParts&) const = default;
};

/// To `digits` significant digits; with 0, the fewest that read back as the same number.
[[nodiscard]] NumberParts splitNumber(double value, int digits = 0);
/// The same as one word: "0.25", "6.674e-11".
[[nodiscard]] std::string numberText(double value, int digits = 0);
/// The same for a place on a scale, such as a timestamp, which reads better in full: "1712000000".
[[nodiscard]] std::string placeText(double value, int digits = 0);

/// Whether a node is a number that a variable is counted from, as in t - 1712000000. It is written as placeText().
[[nodiscard]] bool isOrigin(const Expression& expression, int node);

}  // namespace blockfit
