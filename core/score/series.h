#pragma once

#include "core/score/objective.h"

namespace blockfit {

/// Whether a formula of several constants that counts as exact only comes that close, as a truncated series does. Then
/// the best constants leave a smooth remainder. Or they are many, and it is nearly as close without one of them,
/// whereas a law that loses a term loses all its digits.
[[nodiscard]] bool isTruncatedSeries(const Ranked& model, const Objective& objective);

}  // namespace blockfit
