#pragma once

#include "core/dynamics/system_judge.h"
#include "core/score/summary.h"

#include <functional>

namespace blockfit {

struct SystemSearchResult {
    std::vector<RankedSystem> systems;  ///< The best first, never empty.
    StopReason stopReason = StopReason::Finished;
};

/// Searches the states side by side in the weak form, and ranks whole systems by integrating them. The first state's
/// options give the seed and the limit on evaluations. `onRound` gets the best so far.
[[nodiscard]] SystemSearchResult searchSystem(const TimeSeries& series, const Track& track,
                                              std::span<const EquationRules> rules, Budget& budget,
                                              const std::function<void(const RankedSystem&)>& onRound);

}  // namespace blockfit
