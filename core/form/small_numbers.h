#pragma once

#include "core/form/form.h"

namespace blockfit {

// The numbers that an approximation may hold without their counting in its size: whole numbers, halves, thirds and
// quarters whose numerator times denominator is at most 20, and such a whole number as a term's divisor.

/// The nearest such number on either side of a value, with its sign. Beyond their range, there is one.
[[nodiscard]] std::vector<double> smallNumbersBeside(double value, bool mayBeDivisor);

/// How many of a form's fixed numbers are written out: all but 1 and -1.
[[nodiscard]] int writtenNumbersOf(const Form& form);

/// Frees each fixed number that is not small.
[[nodiscard]] Form withLongNumbersFree(Form form);
[[nodiscard]] Expression withLongNumbersFree(const Expression& formula);

/// For writing: a fixed coefficient such as 0.2 becomes the divisor 5. The form is then not normal.
[[nodiscard]] Form withSmallDivisors(Form form);

}  // namespace blockfit
