#pragma once

#include "core/export/export.h"
#include "core/inference/rounding.h"

namespace blockfit {

/// One page that needs no other file and runs no script: the formula, its figure, parameters, errors, methods and
/// parts.
[[nodiscard]] std::string htmlReport(const Equation& equation, const RoundedModel& shown, const ExportOptions& options);

}  // namespace blockfit
