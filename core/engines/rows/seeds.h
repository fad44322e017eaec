#pragma once

#include "core/engines/rows/workspace.h"

namespace blockfit {

/// A product of powers, and one of powers and exponentials, by linear regression of log|y|. Not yet fitted to y.
[[nodiscard]] std::vector<Form> powerLaws(const Rows& rows, Budget& budget);

/// Forms to start from that linear least squares gives: a constant, a plane and the power laws. Not yet fitted.
[[nodiscard]] std::vector<Form> plainSeeds(Workspace& space);

/// Single blocks, found as sums in log|y|. That is the way to a product of sinusoids, no one of which shows in y alone.
[[nodiscard]] std::vector<Form> productSeeds(Workspace& space);

}  // namespace blockfit
