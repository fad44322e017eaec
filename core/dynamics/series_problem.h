#pragma once

#include "core/base/note.h"
#include "core/dynamics/system_problem.h"
#include "core/table/table.h"

namespace blockfit {

/// Each column is as for Table::findColumn().
struct DynamicsChoices {
    std::string clock;
    std::string run;                  ///< Empty if all the rows are one run.
    std::vector<std::string> states;  ///< Empty for every other column of varying numbers.
    std::vector<std::string> drives;  ///< Inputs that get no equation. The clock may be one.
    std::vector<std::string> ignored;
    int order = 0;  ///< 0 takes 1, unless a lone undriven state turns back, which no first-order equation allows.
};

struct SeriesProblem {
    SystemProblem system;  ///< Its rates are finite differences, since there are no equations yet.
    Notes notes;           ///< What was guessed and left out.
};

/// Throws InputError if the table is no time series with those columns.
[[nodiscard]] SeriesProblem makeSeriesProblem(const Table& table, const DynamicsChoices& choices,
                                              const SearchOptions& options);

/// The first column of dates; or else the first whose numbers nearly always rise; or else the first with numbers. -1 if
/// there is none.
[[nodiscard]] int likelyClockColumn(const Table& table);

}  // namespace blockfit
