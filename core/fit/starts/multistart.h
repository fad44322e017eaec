#pragma once

#include "core/fit/starts/trials.h"

namespace blockfit {

/// The best fit that can be found to rows without groups, from the task's starts, the `seeds`, and many of its own for
/// the parameters that have none. The user's start decides which maximum is meant: others are tried only if the fit
/// from it runs off or loses a parameter, and must then do clearly better. Of equal fits it gives the plainest.
[[nodiscard]] ParameterFit fitFromAnyStart(const FitTask& task, const NoiseEstimate& noise, const Samples& samples,
                                           std::span<const std::vector<double>> seeds = {});

}  // namespace blockfit
