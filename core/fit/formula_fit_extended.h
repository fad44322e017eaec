#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// The sum of squared weighted residuals in `long double`, with each number of the table taken as the shortest decimal
/// that reads as it: 0.1 is a tenth. Slow, and of use only where the residuals are close to a double's rounding.
[[nodiscard]] double extendedRss(const Expression& formula, const Samples& samples);

}  // namespace blockfit
