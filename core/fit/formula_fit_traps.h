#pragma once

#include "core/fit/formula_fit_starts.h"

namespace blockfit {

// Minima that least squares cannot leave by itself.

/// On evenly spaced rows, many frequencies fit alike. Takes the slowest, unless `given` starts it elsewhere.
[[nodiscard]] ParameterFit withSlowestWaves(const ParametricFormula& form, ParameterFit best,
                                            std::span<const std::optional<double>> given, const Samples& samples,
                                            const LeastSquaresOptions& options);

/// The place of a step has no slope to follow, so it is tried in every gap between the rows.
[[nodiscard]] ParameterFit withStepsPlaced(const ParametricFormula& form, ParameterFit best, const Samples& samples,
                                           const LeastSquaresOptions& options);

}  // namespace blockfit
