#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// The search sees only the measured rows, which are a biased sample if others are censored: a slope looks flatter than
/// it is. This orders formulas by their description length once the censored rows count too. False if there are none.
bool rankWithCensoredRows(std::vector<const Ranked*>& ranking, const SearchedRows& rows);

}  // namespace blockfit
