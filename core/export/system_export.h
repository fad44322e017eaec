#pragma once

#include "core/export/export.h"
#include "core/view/dynamics_wording.h"

namespace blockfit {

/// What exportProject() does for a system, in a format that canExport() allows. The code integrates it.
[[nodiscard]] Export systemExport(const Project& project, const ExportOptions& options);

/// "dx/dt = 0.5 x - x y", a line for each of systemVariables() with its constants rounded, and then systemSentences().
[[nodiscard]] std::string systemText(const Project& project);

}  // namespace blockfit
