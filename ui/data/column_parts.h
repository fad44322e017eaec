#pragma once

#include "core/table/selection.h"

namespace blockfit {

enum class ColumnPart { Input, Target, Group, ErrorBars, Weights, LeftOut };

[[nodiscard]] ColumnPart partIn(const Selection& selection, int column);
[[nodiscard]] bool canPlay(const Column& column, ColumnPart part);

/// The column gives up its former part. A new target that was an input changes places with the old one, as when an
/// equation is solved for another of its variables; and no input is left that would give it away.
[[nodiscard]] Selection withPart(const Table& table, Selection selection, int column, ColumnPart part);

}  // namespace blockfit
