#pragma once

#include "core/fit/starts/trials.h"

// A parameter that only places a step or a change of sign has no slope to follow.

namespace blockfit {

/// A quick fit that first makes each step a smooth rise, and then ever steeper ones: graduated optimisation.
[[nodiscard]] ParameterFit fitAcrossJumps(const Trials& trials, const std::vector<double>& start);

/// Tries each such parameter in every gap between the rows of an input.
[[nodiscard]] ParameterFit withStepsPlaced(const Trials& trials, ParameterFit best);

}  // namespace blockfit
