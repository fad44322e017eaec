#pragma once

#include "core/base/budget.h"
#include "core/score/objective.h"
#include "core/score/summary.h"

namespace blockfit {

/// Turns ranked formulas into the front, the recommendation and the finding. The objective may have seen only some of
/// the rows, so the formulas are refitted on all of them, and measured on all.
[[nodiscard]] Summary summarize(std::vector<const Ranked*> ranking, const Objective& objective, const Problem& problem,
                                const RowSplit& split, Budget& budget);

}  // namespace blockfit
