#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// summaryOf() with a tolerance. Each formula is refitted on all the rows, rounded, and checked as it is then written.
/// The front is of the worst error against size. The recommended formula is rounded as far as the tolerance allows, and
/// the others only as far as costs them little.
[[nodiscard]] Summary toleranceSummaryOf(std::span<const Ranked* const> ranking, const SearchedRows& rows,
                                         const WorstCase& ofSearch, Budget& budget);

}  // namespace blockfit
