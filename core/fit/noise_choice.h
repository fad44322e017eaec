#pragma once

#include "core/fit/likelihood/fit.h"

#include <functional>

// What the rows themselves show of their noise, where the user has not said.

namespace blockfit {

/// The best fit of one formula under a kind of noise.
using FitUnder = std::function<Fit(const NoiseEstimate&)>;

/// A stated kind of errors, made fit for these rows: relative noise would call a row of 0 exact.
[[nodiscard]] NoiseEstimate statedNoise(ErrorKind errors, const Samples& samples);

/// The fit with the highest rows taken as lower bounds, if they are a detector's ceiling: several are exactly alike, as
/// neither the noise nor rounding would make them, and the formula has no flat top of its own. Else `fit`.
[[nodiscard]] Fit withCeilingNoticed(Fit fit, const Samples& samples, std::span<const ParameterRange> ranges,
                                     const FitUnder& fitUnder);

struct NoticedNoise {
    Fit fit;
    bool mayGrow = false;  ///< The scatter seems to grow with the value, though not enough to leave least squares.
};

/// From a least-squares fit to that under noise which grows with the value, if a likelihood-ratio test calls for it.
[[nodiscard]] NoticedNoise withGrowthNoticed(Fit plain, const Samples& samples, bool mayBeCounts,
                                             const FitOptions& options, const FitUnder& fitUnder);

}  // namespace blockfit
