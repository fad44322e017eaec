#pragma once

#include "core/export/export.h"
#include "core/project/project_set.h"

namespace blockfit {

/// Python or MATLAB that integrates a system of differential equations. The `claims` become comments.
[[nodiscard]] Export systemCodeExport(const ProjectSet& set, const ExportOptions& options,
                                      std::span<const std::string> claims);

}  // namespace blockfit
