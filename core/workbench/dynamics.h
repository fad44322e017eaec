#pragma once

#include "core/dynamics/series_problem.h"
#include "core/workbench/workbench.h"

namespace blockfit {

// Between a project and core/dynamics. Bad requests throw InputError.

/// A system with an equation for each state, and no models yet.
[[nodiscard]] StartedProject startDynamics(const Table& table, const DynamicsChoices& choices,
                                           const std::string& source, const SearchOptions& options);

/// What searched() does for a system.
[[nodiscard]] Project searchedSystem(Project project, const std::stop_token& stop,
                                     const EquationProgressHandler& onProgress);

/// After steering an equation: fits all the constants that are neither locked nor exact by integrating, and renews the
/// report. Throws InputError if the equations cannot be integrated from row to row.
[[nodiscard]] Project refittedSystem(Project project);

}  // namespace blockfit
