#pragma once

#include "core/formula/expression.h"

namespace blockfit {

/// collect() for a formula whose writing must stay.
/// Folds constants, collects like terms and like multiplicands, and drops what does nothing, as in x*1 or log(exp(x)).
/// The value stays the same to rounding wherever the formula and all its parts were finite; size() never grows, and no
/// new function appears. A number made from a fitted one is fitted. Exact ones such as 1/3, 2*pi and sqrt(2) stay as
/// they are written, and so does the order of what is left. A named parameter is left whole, as a variable is.
[[nodiscard]] Expression simplify(const Expression& expression);

}  // namespace blockfit
