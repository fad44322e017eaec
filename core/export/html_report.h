#pragma once

#include "core/workbench/project.h"
#include "core/workbench/rounding.h"

namespace blockfit {

/// One page that needs no other file and runs no script: the formula, its errors, parts, plots, front and settings.
[[nodiscard]] std::string htmlReport(const Project& project, const RoundedModel& shown);

}  // namespace blockfit
