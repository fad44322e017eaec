#pragma once

#include "core/project/project_set.h"

namespace blockfit {

// Differential equations, as a ProjectSet with a member for each state. A member's inputs are the variables of
// TimeSeries, and its target is its state's rate, or its acceleration if the order is 2. Its rows are estimates, made
// by rateSamples(): they serve its plots and its steering, and the system's own errors are in ProjectSet::report(). Bad
// requests throw InputError.

/// Each column is as for Table::findColumn().
struct DynamicsChoices {
    std::string clock;
    std::string run;                  ///< Empty if all the rows are one run.
    std::vector<std::string> states;  ///< Empty for every other column of varying numbers.
    std::vector<std::string> drives;  ///< Inputs that get no equation. The clock may be one.
    std::vector<std::string> ignored;
    int order = 0;  ///< 0 takes 1, unless a lone undriven state turns back, which no first-order equation allows.
};

/// A system with no equations yet.
[[nodiscard]] StartedSet startDynamics(const Table& table, const DynamicsChoices& choices, const std::string& source,
                                       const SearchOptions& options);

/// What searched() does for a system. Each member's options choose its functions, templates and constraints.
[[nodiscard]] ProjectSet searchedSystem(ProjectSet set, const std::stop_token& stop = {},
                                        const SetProgressHandler& onProgress = {});

/// After steering a member: fits all the constants that are neither locked nor exact by integrating, and renews the
/// report. Throws InputError if the equations cannot be integrated from row to row.
[[nodiscard]] ProjectSet refittedSystem(ProjectSet set);

/// The states, and then their velocities if the order is 2.
[[nodiscard]] std::span<const Variable> systemVariables(const ProjectSet& set);
/// The rate of each of those, in the inputs of any member.
[[nodiscard]] Equations firstOrderRates(const ProjectSet& set);

/// The verdict, what it rests on, and the errors with the rows that they were measured on.
[[nodiscard]] std::vector<std::string> systemSentences(const ProjectSet& set);

}  // namespace blockfit
