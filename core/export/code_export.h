#pragma once

#include "core/export/export.h"
#include "core/inference/rounding.h"

namespace blockfit {

/// A Python, C or MATLAB function. It takes all of rawArgumentsOf(), so its callers survive a change of model.
/// It gives NaN wherever predict() has no value, and defines each named parameter once.
[[nodiscard]] Export codeExport(const Equation& equation, const RoundedModel& shown, const ExportOptions& options);

}  // namespace blockfit
