#pragma once

#include "core/fit/likelihood/deviance.h"

namespace blockfit {

struct SolverLimits {
    int maxIterations = 200;   ///< Steps taken.
    double tolerance = 1e-15;  ///< Finish once a step promises to remove less than this share of the deviance.
                               ///< With 0, the last step is not checked, which saves a pass over the rows.
};

struct Solution {
    enum class End {
        Minimum,     ///< No step within the ranges promises anything.
        Stalled,     ///< The slopes promise more, and no step delivers: a kink, or the edge of the model's domain.
        Unfinished,  ///< Out of steps or of budget, or undefined at the start.
    };

    std::vector<double> point;
    std::vector<double> byGroup;  ///< As Deviance::byGroup().
    double deviance = 0;          ///< Never more than at the start, once that is moved into the ranges.
    End end = End::Unfinished;
};

/// Moves the unknowns to the nearest minimum within their ranges: Levenberg-Marquardt in Moré's trust-region form, with
/// an active set. An unknown whose range is one number is held. The result does not depend on the units of any.
[[nodiscard]] Solution minimize(Deviance& deviance, std::vector<double> start, std::span<const ValueRange> ranges,
                                const SolverLimits& limits);

}  // namespace blockfit
