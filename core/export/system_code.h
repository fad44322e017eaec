#pragma once

#include "core/export/export.h"

namespace blockfit {

/// Python or MATLAB that integrates a system of differential equations. The `claims` become comments.
[[nodiscard]] Export systemCodeExport(const Project& project, const ExportOptions& options,
                                      std::span<const std::string> claims);

}  // namespace blockfit
