#pragma once

#include "core/base/budget.h"
#include "core/fit/rows.h"

namespace blockfit {

/// Piecewise regression: the lesser or the greater of two or three planes or power laws, one clamped between two
/// others, and a plane that jumps where an input passes a value. Each is the best of its kind on the rows, and is not
/// pruned.
[[nodiscard]] std::vector<Expression> regimesIn(const Samples& rows, std::span<const int> inputs, Budget& budget);

/// A line and a staircase in one input, with the width and the place of the stairs that fit best.
[[nodiscard]] std::vector<Expression> staircasesIn(const Samples& rows, int input, Budget& budget);

/// Rewrites of a form that has kinks such as c |x - p|, with the hinge max(x - p, 0) or max(p - x, 0) and a line.
[[nodiscard]] std::vector<Expression> withKinksNamed(const Form& form);

}  // namespace blockfit
