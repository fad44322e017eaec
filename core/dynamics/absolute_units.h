#pragma once

#include "core/dynamics/system_problem.h"
#include "core/dynamics/system_search.h"

namespace blockfit {

/// As searchSystem(), on a `grid` of the first `share` of the series. If it has temperatures or angles in other units
/// than kelvins and radians, half of the work goes to a search in those. Its systems compete in the user's columns,
/// with their conversions written out and free of cost.
[[nodiscard]] SystemSearchResult searchSystemInAnyUnits(const SystemProblem& problem, const TimeSeries& series,
                                                        const TimeGrid& grid, double share,
                                                        std::span<const EquationRules> rules, Budget& budget,
                                                        const std::function<void(const RankedSystem&)>& onRound);

/// Whether such a conversion is written in the equations. Rewriting them would multiply it out.
[[nodiscard]] bool holdsConversions(const SystemProblem& problem, const Rates& equations);

}  // namespace blockfit
