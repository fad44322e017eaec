#pragma once

#include "core/engines/rows/workspace.h"

#include <vector>

namespace blockfit {

/// Treats an inner part of several inputs as one variable. Where the part is right and the function of it is not, a
/// form repeats the part to approximate that function. This takes out every block that has one such part, and tries the
/// templates of one input on it. Neither normalized nor fitted.
[[nodiscard]] std::vector<Form> withPartPromoted(Form form, Workspace& space);

}  // namespace blockfit
