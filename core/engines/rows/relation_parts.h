#pragma once

#include "core/base/random.h"
#include "core/fit/rows.h"

#include <vector>

namespace blockfit {

/// With more parts, a relation of any useful degree has more products than there are rows.
constexpr std::size_t mostPartsOfRelation = 12;

/// A guess at what a relation is a polynomial in: the inputs, parts of a fitted form that become variables in their own
/// right, and functions of either. Empty if they are too many.
[[nodiscard]] std::vector<Factor> partsForRelation(const Form& form, const Rows& rows, Random& random);

}  // namespace blockfit
