#pragma once

#include "core/table/table.h"

namespace blockfit {

/// A table of columns that a program hands over, each with its `values` or its `texts`. An infinite value counts as
/// missing. Throws InputError unless the columns are equally long, and each has a name of its own.
[[nodiscard]] Table givenTable(std::vector<Column> columns);

/// Tells dates, text, constants and indices from other columns, as for a file.
[[nodiscard]] Table withKindsTold(Table table);

}  // namespace blockfit
