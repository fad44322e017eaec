#pragma once

#include "core/base/random.h"
#include "core/engines/approximation/approximation_rows.h"

namespace blockfit {

/// One random change to the shape of an approximation, not normalized. New numbers are free, and start where the values
/// change little. Returns false, perhaps with the form half changed, if the change that was drawn does not apply.
[[nodiscard]] bool editApproximation(Form& form, const ApproximationRows& rows, FunctionSet functions, Random& random);

/// Frees every number that is written out, so that all can be snapped anew.
void relaxNumbers(Form& form, const Positivity& nonNegative);

}  // namespace blockfit
