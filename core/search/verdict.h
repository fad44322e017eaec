#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// Whether the best formula, which is not exact, has been shown to leave noise, or the rows to have no relation.
[[nodiscard]] bool hasEarnedVerdict(const Archive& archive);

/// Sets the finding and its grounds, and adds the notes that a careful reader would want. `model` is `ranked` after
/// its last refit.
void giveVerdict(Summary& summary, const Ranked& ranked, const Model& model, const SearchedRows& rows);

}  // namespace blockfit
