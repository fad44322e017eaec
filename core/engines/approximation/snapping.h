#pragma once

#include "core/base/budget.h"
#include "core/engines/approximation/approximation_pool.h"
#include "core/engines/approximation/approximation_rows.h"
#include "core/score/gate.h"

namespace blockfit {

/// Turns a form with rough numbers into approximations. It fits them, and then fixes one after another at a small
/// number, each time the one that costs least by Wald's approximation. Callable from any number of threads.
struct Snapping {
    const ApproximationRows& rows;
    const WorstCase& worstCase;
    const Gate& gate;
    const ApproximationPool& pool;

    /// Adds each stage that the pool would take in. The form is normal.
    void develop(Form form, Random& random, Budget& budget, std::vector<Approximation>& found) const;
};

}  // namespace blockfit
