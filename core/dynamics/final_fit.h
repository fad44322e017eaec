#pragma once

#include "core/dynamics/assessment.h"
#include "core/dynamics/system_problem.h"

namespace blockfit {

// The final fit of a system: to all the rows, and again to the leading ones to test a forecast of the rest. It also
// replaces the problem's estimated rates by those that the fitted system implies.

/// As many rows as a few fits can get through in a third of the time.
[[nodiscard]] std::size_t rowsForConstants(const TimeSeries& series, double seconds, bool precise);

/// Drops systems from the front of the list until one can be integrated on all the rows, and keeps to the rules there.
/// `heldOut` says that the search did not see the last rows. Throws InputError if none is left.
[[nodiscard]] SystemReport finalFitOfBest(SystemProblem& problem, const TimeSeries& series,
                                          std::vector<RankedSystem>& systems, std::span<const EquationRules> rules,
                                          std::size_t mostRows, bool heldOut, Budget& budget);

/// Fits the constants of given equations. Throws InputError if they cannot be integrated from row to row.
[[nodiscard]] SystemReport refitSystem(SystemProblem& problem, Rates equations);

}  // namespace blockfit
