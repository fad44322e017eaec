#pragma once

#include "core/problem/problem.h"
#include "core/table/selection.h"

namespace blockfit {

struct ProblemTable {
    Table table;  ///< With the problem's recipe as the steps already taken, so that more can follow.
    Selection selection;
};

/// The rows that a problem keeps, as a table from which makeProblem() gives it again.
[[nodiscard]] ProblemTable tableOf(const Problem& problem);

/// For a project of format 1.
inline constexpr std::string_view weightsNotKept =
    "The project's rows had error bars or weights. It does not have the name of their column, so choose that again.";

/// The parts that a problem's columns played, in another table that its recipe has been replayed on. Whatever `given`
/// chooses stays. The error bars or weights go only with their own target.
[[nodiscard]] ColumnChoices choicesOf(const Problem& problem, ColumnChoices given = {});

}  // namespace blockfit
