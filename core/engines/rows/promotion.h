#pragma once

#include "core/engines/rows/workspace.h"

#include <vector>

namespace blockfit {

/// Where an inner part of several inputs is right and the function of it is not, a form patches that function with
/// further uses of the part. This takes out every block that has one such part, and tries the templates of one input on
/// it. Neither normalized nor fitted.
[[nodiscard]] std::vector<Form> withPartPromoted(Form form, Workspace& space);

}  // namespace blockfit
