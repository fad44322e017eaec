#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// The search sees only the measured rows, which are a biased sample if others are censored: a slope looks flatter than
/// it is. This ranks each of some formulas again, with the censored rows counted too. Empty if there are none.
[[nodiscard]] std::vector<Ranked> rankedWithCensoredRows(std::span<const Ranked* const> ranking,
                                                         const SearchedRows& rows);

}  // namespace blockfit
