#pragma once

#include "core/table/table_reader.h"

#include <span>

// Replicates side by side, as in "Substrate, Rate 1, Rate 2", are stacked into one column, "Rate", with a row for each
// cell. A last column, "replicate", says where each came from.

namespace blockfit {

/// Stacks the columns whose names number them, or else all numbers after the first column of them. Throws InputError.
[[nodiscard]] Table withReplicatesStacked(const Table& table, const TableLimits& limits = {});

/// For a table that was just read in order to be fitted, unless ReadOptions::replicates was set. Stacks its replicates
/// if their names and their values both show them, and no text in `typed` names one. If they are only likely, it marks
/// them Column::sideBySide and offers to stack them. `typed` has the user's choices of columns, and any formulas.
/// Beside another column that is the `target`, they are inputs.
[[nodiscard]] Table withReplicatesSettled(Table table, std::span<const std::string> typed = {},
                                          std::string_view target = {});

}  // namespace blockfit
