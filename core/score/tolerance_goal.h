#pragma once

#include "core/problem/known_values.h"
#include "core/score/enclosure.h"

namespace blockfit {

/// What a problem's tolerance asks for.
struct ToleranceGoal {
    Tolerance tolerance;
    double leastSize = 0;   ///< See WorstError.
    std::vector<Span> box;  ///< In which it is to hold.
    Samples required;       ///< The points of the known values and limits, weighted in proportion to the rows.

    /// The problem has a tolerance. Throws InputError if that does not suit it.
    explicit ToleranceGoal(const Problem& problem);

    /// What turns a miss of this target into an error of the tolerance's kind.
    [[nodiscard]] double weightOf(double target) const;
    /// The rows with those weights in place of their own.
    [[nodiscard]] Samples weighted(const Samples& rows) const;
};

}  // namespace blockfit
