#pragma once

#include "core/dynamics/system_search.h"
#include "core/project/project_set.h"

namespace blockfit {

/// As searchSystem(), on a `track` of the first `share` of a set's log. If the log has temperatures or angles in other
/// units than kelvins and radians, half of the work goes to a search in those. Its systems compete in the user's
/// columns, with their conversions written out and free of cost.
[[nodiscard]] SystemSearchResult searchSystemInAnyUnits(const ProjectSet& set, const TimeSeries& series,
                                                        const Track& track, double share,
                                                        std::span<const EquationRules> rules, Budget& budget,
                                                        const std::function<void(const RankedSystem&)>& onRound);

/// Whether such a conversion is written in the equations. Respelling them would multiply it out.
[[nodiscard]] bool spellsConversions(const ProjectSet& set, const Equations& equations);

}  // namespace blockfit
