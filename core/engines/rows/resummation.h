#pragma once

#include "core/base/random.h"
#include "core/fit/rows.h"
#include "core/form/form.h"

#include <vector>

namespace blockfit {

/// A form that approximates a function often starts with its Taylor series. This takes a term and a small correction to
/// it, and puts in their place each function whose series starts so: x - x^3/6 becomes sin(x), and 1 + u/2 becomes
/// 1/sqrt(1 - u). Of many such pairs, it takes a few at random. Neither normalized nor fitted.
[[nodiscard]] std::vector<Form> resummed(Form form, const Rows& rows, Random& random);

}  // namespace blockfit
