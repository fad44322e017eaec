#pragma once

#include "core/fit/form_fitter.h"

namespace blockfit {

/// Each standard curve in one input, at the best of a grid of starts that is laid out in the extent of the rows.
[[nodiscard]] std::vector<Form> startedCurves(const Rows& rows, int input, FunctionSet functions, Budget& budget);

}  // namespace blockfit
