#pragma once

#include "core/problem/problem.h"
#include "core/table/table.h"

namespace blockfit {

struct RowsMeeting {
    std::string text;
    std::vector<bool> met;  ///< For each row.
};

/// Another table's rows, in a problem's terms.
struct NewRows {
    Columns inputs;                       ///< Those that were not asked for are empty.
    std::optional<Column> target;         ///< If the table has it. It is NaN where a condition is not met.
    std::vector<RowsMeeting> conditions;  ///< Those of the recipe that the table has the columns for.
};

/// Finds the file's columns in a table, converts their units, and replays the problem's recipe, though not its
/// exclusions. A table that lacks what a column is derived from may have that column itself.
/// Throws an InputError that names the columns it lacks, one whose unit cannot surely be converted, or a
/// running sum whose start is not known.
[[nodiscard]] NewRows newRowsFor(const Problem& problem, std::span<const int> inputs, const Table& table, Notes& notes);

}  // namespace blockfit
