#pragma once

#include "core/table/selection.h"

namespace blockfit::cli {

/// Takes the steps that the options ask for: an earlier recipe, the units, the derived columns and the conditions, in
/// that order. `columns` gets the earlier project's choices where it has none. Throws an InputError that points at a
/// mistake.
[[nodiscard]] Table withAskedSteps(Table table, ColumnChoices& columns);

}  // namespace blockfit::cli
