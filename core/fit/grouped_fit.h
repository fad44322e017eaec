#pragma once

#include "core/fit/starts/group_starts.h"

namespace blockfit {

enum class Sharing {
    Open,  ///< The rows decide between the next two.
    Shared,
    ByGroup,
    Random  ///< By group, and drawn from a population.
};

/// The best fit to rows in groups. An open parameter is shared unless an F test at 1% finds that the groups differ in
/// it: from all by group, the least needed is shared in turn. Every parameter has a name.
[[nodiscard]] Fit fitByGroup(const FitTask& task, const NoiseEstimate& noise, const Samples& samples,
                             const GroupInput& groups, std::span<const Sharing> sharing);

}  // namespace blockfit
