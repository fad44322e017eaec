#pragma once

#include "core/formula/expression.h"

#include <span>

namespace blockfit {

/// All the numbers from `low` to `high`.
struct Span {
    double low = 0;
    double high = 0;
};

/// What a formula is sure to stay within on a box of inputs, by interval arithmetic. Rounding is not directed, so the
/// bounds hold to about the last digit.
struct Enclosure {
    Span value;
    Span slope;                ///< By one input. A step has an infinite one.
    bool defined = true;       ///< False if it may be undefined somewhere in the box. The spans then mean nothing.
    bool finiteInside = true;  ///< False if a part may be infinite, as in 1/(1 + 1/x) at 0, where the whole is not.
};

/// `box` has a span for each input. The formula has no parameter by group.
[[nodiscard]] Enclosure enclose(const Expression& formula, std::span<const Span> box, int slopeBy = -1);

}  // namespace blockfit
