#pragma once

#include "core/score/objective.h"

namespace blockfit {

/// Whether a formula that meets the rows to rounding error only does so as a truncated series would. Each constant of a
/// series gains a few digits, so it would be nearly as close without one. A law that loses a term loses all its digits.
[[nodiscard]] bool isTruncatedSeries(const Ranked& model, const Objective& objective);

}  // namespace blockfit
