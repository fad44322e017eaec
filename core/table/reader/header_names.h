#pragma once

#include "core/table/reader/shape.h"

namespace blockfit::reader {

/// A row's cells as names, regrouped where that makes them as many as the columns: "time (s)" is one name although
/// spaces part the cells, and "f(x,y)" although commas do. A comment's mark is taken off.
[[nodiscard]] std::vector<std::string> namesIn(const SampleRow& row, const Shape& shape);

/// Whether these are units, such as "m", "[kg/s]" and "-", rather than names.
[[nodiscard]] bool areUnits(std::span<const std::string> cells);

/// Makes the names unique and fills in the empty ones, as Column::name says.
void completeNames(std::vector<Column>& columns);

}  // namespace blockfit::reader
