#pragma once

#include "core/runs/rounds.h"
#include "core/workbench/settings.h"

// The search of a simulator, for every front end. Nothing else runs one: a project holds its command only as text.
// Bad requests throw InputError.

namespace blockfit {

/// Its variables and what is known, for runs to fill.
[[nodiscard]] Problem withoutRows(const Problem& problem);

/// An equation over the ranges, with what is known and no rows yet.
[[nodiscard]] Equation startOnRuns(std::span<const VariableRange> ranges, const CallSettings& asked,
                                   std::string source);
/// What a project calls the rows of a command: "runs of python3 solver.py".
[[nodiscard]] std::string commandSource(const std::string& line);
/// startOnRuns() for a program. It checks the command, and runs nothing.
[[nodiscard]] Equation startOnCommand(const std::string& line, std::span<const VariableRange> ranges,
                                      const CallSettings& asked);

/// discoverByRuns() in place of any rows and models that the equation has.
[[nodiscard]] StartedProject searchedByRuns(Equation equation, const Simulator& simulator, const RunSettings& settings,
                                            const std::stop_token& stop = {}, const RunsObserver& observer = {});
/// The same with the equation's command. Call it only once the user has seen that and agreed.
[[nodiscard]] StartedProject searchedByCommand(Equation equation, const std::stop_token& stop = {},
                                               const RunsObserver& observer = {});

/// "24 runs made, 2 without a value, 76 left".
[[nodiscard]] std::string runsText(RunCount count);
/// Words the progress as lines of status, for a front end that has no more to show.
[[nodiscard]] RunsObserver statusObserver(const Equation& equation, std::function<void(const std::string&)> show);

}  // namespace blockfit
