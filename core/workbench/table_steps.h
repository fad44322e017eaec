#pragma once

#include "core/workbench/settings.h"

// What the settings ask of a table before its columns are chosen. Bad requests throw InputError.

namespace blockfit {

/// The columns that the settings, or the project of their recipe, choose by name.
[[nodiscard]] std::vector<std::string> namedColumns(const CallSettings& asked);

/// withReplicatesSettled(), which keeps apart any replicates that the settings name.
[[nodiscard]] Table withAskedReplicates(Table table, const CallSettings& asked);

/// Applies an earlier recipe, the units, the derived columns and the filters, in that order. asked.columns gets the
/// earlier project's choices where it has none.
[[nodiscard]] Table withAskedSteps(Table table, CallSettings& asked);

}  // namespace blockfit
