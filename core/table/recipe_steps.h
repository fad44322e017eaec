#pragma once

#include "core/base/input_error.h"
#include "core/formula/expression.h"
#include "core/table/table.h"

#include <span>

namespace blockfit {

// Taking the steps of a recipe. They add and change columns and set rows aside, but never move or remove one.

/// The table after one more step, which its recipe then ends in. Dates that the step computes with become elapsed time
/// first, as a step of their own. Throws InputError, with a position in RecipeStep::text if the mistake is there.
[[nodiscard]] Table withStep(Table table, RecipeStep step);

/// After each of the steps. What it throws says at which.
[[nodiscard]] Table replayed(Table table, std::span<const RecipeStep> steps);

/// With a column of dates as elapsed time, unless it is that already or holds no dates. Throws as elapsedTimeIn().
[[nodiscard]] Table withElapsedTime(Table table, int column);

/// "Derived 'St' as f*c/v." and the like, one for each step.
[[nodiscard]] std::string stepSentence(const RecipeStep& step);
[[nodiscard]] std::vector<std::string> recipeSentences(const Recipe& recipe);
/// "The formula was fitted only to the rows where x > 0." Empty if there is no condition.
[[nodiscard]] std::string conditionSentence(const Recipe& recipe);
/// Why a step sets rows aside.
[[nodiscard]] Omission setAsideReason(const RecipeStep& step);

/// Where a column comes from, as far as the recipe alone tells.
struct TracedColumn {
    std::string name;  ///< After the last step.
    std::string unit;  ///< Of a column of the file.
    /// In the columns that have to be given: the file's, and those that are computed from other rows.
    Expression formula;
    std::vector<int> fileColumns;  ///< All that it needs, ascending.
    std::optional<TimeAxis> time;
    /// For each running sum that it depends on, the column within whose groups that runs, or -1.
    std::vector<int> sums;
};

/// The file's columns, and then the derived ones. Throws InputError if the steps do not suit the recipe's columns.
[[nodiscard]] std::vector<TracedColumn> tracedColumns(const Recipe& recipe);

}  // namespace blockfit
