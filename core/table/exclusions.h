#pragma once

#include "core/table/table.h"

#include <span>

namespace blockfit {

// Rows that the user has excluded. They are known by their cells, so a file may grow or be sorted beneath them.

/// The steps of the table's recipe from `first` on, changed so that these rows are excluded too. Replay them on the
/// table as it was before those.
[[nodiscard]] std::vector<RecipeStep> stepsExcluding(const Table& table, std::size_t first,
                                                     std::span<const std::uint32_t> rows);
/// The same, so that they no longer are.
[[nodiscard]] std::vector<RecipeStep> stepsRestoring(const Table& table, std::size_t first,
                                                     std::span<const std::uint32_t> rows);

[[nodiscard]] bool isExcluded(const Table& table, std::size_t row);

/// Finds each of a step's rows in a table. Throws InputError if that lacks a column which they are known by.
void locateRows(const Table& table, RecipeStep& step);

}  // namespace blockfit
