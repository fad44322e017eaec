#pragma once

#include "core/dynamics/discover_system.h"
#include "core/inference/validation.h"
#include "core/problem/table_problem.h"
#include "core/project/project.h"
#include "core/steering/adoption.h"
#include "core/steering/own_formula.h"
#include "core/steering/search_again.h"

namespace blockfit {

// What a user can do to a project, for the window, the command line and the library alike; with core/steering, for the
// edits of one equation. Both are values: each function returns the next one, so undo is a stack of them.
// Bad requests throw InputError.

struct StartedProject {
    Project project;
    Notes notes;  ///< What was guessed and left out.
};

/// An equation for each target. No target is an input of another, unless `columns` names it as one.
[[nodiscard]] StartedProject startTargets(const Table& table, std::span<const std::string> targets,
                                          const ColumnChoices& columns, const std::string& source,
                                          const SearchOptions& options);

/// An earlier equation's best formulas, as guesses for a problem whose inputs have the same names.
[[nodiscard]] std::vector<std::string> guessesFrom(const Equation& earlier, const Problem& problem);

/// Searches for every equation. The first one's options give the time and the threads, which they all share.
[[nodiscard]] Project searched(Project project, const std::stop_token& stop = {},
                               const EquationProgressHandler& onProgress = {});

/// continueSearch() from the model in hand. Another options.seed takes other random paths; the split stays.
[[nodiscard]] Steered continued(Equation equation, const SearchOptions& options, const std::stop_token& stop = {},
                                const ProgressHandler& onProgress = {});

/// validate() of the equation's search, whose outcome it keeps in place of any earlier one. If a stop comes before the
/// first fold ends, nothing changes. `options` are those of the repeated searches.
[[nodiscard]] Equation validated(Equation equation, const ValidationRequest& request, const SearchOptions& options,
                                 const std::stop_token& stop = {}, const ValidationHandler& onProgress = {});

}  // namespace blockfit
