#pragma once

#include "core/score/ledger.h"
#include "core/score/summary.h"

namespace blockfit {

/// Turns a ledger into the front, the recommendation and the finding. The ledger may have seen only some of the rows:
/// while the budget lasts, its formulas are refitted on all the training rows. All errors are measured on all rows.
[[nodiscard]] Summary summarize(const Ledger& ledger, const Problem& problem, const RowSplit& split, Budget& budget);

}  // namespace blockfit
