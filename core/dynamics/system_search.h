#pragma once

#include "core/dynamics/system_objective.h"
#include "core/score/summary.h"

#include <functional>

namespace blockfit {

struct SystemSearchResult {
    std::vector<RankedSystem> systems;  ///< The best first, never empty.
    StopReason stopReason = StopReason::Finished;
};

/// Searches the states side by side in the weak form, and ranks whole systems by integrating them. The first state's
/// options give the seed and the limit on evaluations. `onRound` gets the best so far.
[[nodiscard]] SystemSearchResult searchSystem(const TimeSeries& series, const TimeGrid& grid,
                                              std::span<const EquationRules> rules, Budget& budget,
                                              const std::function<void(const RankedSystem&)>& onRound);

}  // namespace blockfit
