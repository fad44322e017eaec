#pragma once

#include "core/form/form.h"

#include <array>
#include <vector>

namespace blockfit {

/// a[0] + a[1] y + a[2] y^2 = 0, where each a is a sum of products.
using Quadratic = std::array<Form, 3>;

/// Ways to write y, among which a fit must choose: the sign of a root is not known. Not yet fitted.
[[nodiscard]] std::vector<Form> solutionsOf(Quadratic relation, const Positivity& positive);

}  // namespace blockfit
