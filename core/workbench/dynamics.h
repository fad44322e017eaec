#pragma once

#include "core/dynamics/log_problem.h"
#include "core/view/dynamics_wording.h"
#include "core/workbench/workbench.h"

namespace blockfit {

// Differential equations, as a ProjectSet with a member for each state. A member's inputs are the variables of
// TimeSeries, and its target is its state's rate, or its acceleration if the order is 2. Its rows are estimates, made
// by rateSamples(): they serve its plots and its steering, and the system's own errors are in ProjectSet::report(). Bad
// requests throw InputError.

/// A system with no equations yet.
[[nodiscard]] StartedSet startDynamics(const Table& table, const DynamicsChoices& choices, const std::string& source,
                                       const SearchOptions& options);

/// What searched() does for a system. Each member's options choose its functions, templates and constraints.
[[nodiscard]] ProjectSet searchedSystem(ProjectSet set, const std::stop_token& stop = {},
                                        const SetProgressHandler& onProgress = {});

/// After steering a member: fits all the constants that are neither locked nor exact by integrating, and renews the
/// report. Throws InputError if the equations cannot be integrated from row to row.
[[nodiscard]] ProjectSet refittedSystem(ProjectSet set);

}  // namespace blockfit
