#pragma once

#include "core/problem/problem.h"
#include "core/table/recipe_steps.h"

namespace blockfit {

/// Whether the running sums behind an input or the target may start from 0 in another table: either that begins with
/// the fitted rows, or the sums run within groups that were not fitted. `table` has the columns of tracedColumns(),
/// of which `column` is the variable's.
[[nodiscard]] bool sumsStartAsFitted(const Problem& problem, const Variable& variable, const TracedColumn& traced,
                                     const Table& table, int column);

}  // namespace blockfit
