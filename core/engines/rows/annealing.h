#pragma once

#include "core/base/budget.h"
#include "core/base/random.h"
#include "core/fit/rows.h"
#include "core/form/form.h"

namespace blockfit {

/// A sum of products of whole powers of the inputs, by simulated annealing on the powers. With many inputs on narrow
/// ranges, a sum whose inputs stand in the wrong products fits nearly as well, and no added term escapes that local
/// minimum: an input has to move from one product to another. It starts from the products of inputs in `start`. Not yet
/// fitted.
[[nodiscard]] Form annealedSum(const Form& start, const Rows& rows, std::size_t moves, Random& random, Budget& budget);

}  // namespace blockfit
