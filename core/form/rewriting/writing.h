#pragma once

#include "core/form/form.h"
#include "core/formula/evaluator.h"

namespace blockfit {

/// Like toExpression(), but with what a normalized form cannot hold: a peak's centre and width, a step's midpoint,
/// x^y, and for an exact formula sqrt(2 pi) and falling powers. It has no more fitted numbers than the form.
/// `inputs` has the values of each variable, and `precision` is that of snapped().
[[nodiscard]] Expression writtenOut(Form form, const Columns& inputs, double precision, FunctionSet functions);

/// Each (t - 1900) - 46.3, a fitted place that is counted from a round origin, becomes t - 1946.3.
[[nodiscard]] Expression withOriginsMerged(const Expression& formula);

}  // namespace blockfit
