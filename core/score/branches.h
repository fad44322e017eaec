#pragma once

#include "core/score/residuals.h"

namespace blockfit {

/// Whether some rows follow another curve than the rest: those of a sweep's way back, or outliers that are too orderly
/// to be mistakes. Any formula may be asked, even one that is exact but for its outliers.
[[nodiscard]] std::optional<Residuals> secondBranchOf(const Objective& objective, const Ranked& model,
                                                      const RowContext& context);

}  // namespace blockfit
