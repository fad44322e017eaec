#pragma once

#include "core/inference/validation.h"
#include "core/problem/table_problem.h"
#include "core/project/project_set.h"
#include "core/steering/adoption.h"
#include "core/steering/own_formula.h"
#include "core/steering/search_again.h"

namespace blockfit {

// All that a user can do to a piece of work, for the window, the command line and the library alike. A project is a
// value: each function returns the next one, so undo is a stack of them. Steps come from steer.h and search_again.h.
// Bad requests throw InputError.

/// An earlier project's best formulas, as guesses for a problem whose inputs have the same names.
[[nodiscard]] std::vector<std::string> guessesFrom(const Project& earlier, const Problem& problem);

/// Discover.
[[nodiscard]] Project searched(Project project, const std::stop_token& stop = {},
                               const ProgressHandler& onProgress = {});

/// continueSearch() from the model in hand. Another options.seed takes other random paths; the split stays.
[[nodiscard]] Continued continued(Project project, const SearchOptions& options, const std::stop_token& stop = {},
                                  const ProgressHandler& onProgress = {});

/// validate() of the project's search, whose outcome it keeps in place of any earlier one. If a stop comes before the
/// first fold ends, nothing changes. `options` are those of the repeated searches.
[[nodiscard]] Project validated(Project project, const ValidationRequest& request, const SearchOptions& options,
                                const std::stop_token& stop = {}, const ValidationHandler& onProgress = {});

struct StartedSet {
    ProjectSet set;
    std::vector<std::string> notes;  ///< Whole sentences on what was guessed and left out.
};

/// A member for each target. No target is an input of another, unless `columns` names it as one.
[[nodiscard]] StartedSet startTargets(const Table& table, std::span<const std::string> targets,
                                      const ColumnChoices& columns, const std::string& source,
                                      const SearchOptions& options);

/// As ProgressHandler, with the member's index.
using SetProgressHandler = std::function<void(std::size_t member, const Progress&)>;

/// Discover. The first member's options give the time and the threads, which all the members share.
[[nodiscard]] ProjectSet searched(ProjectSet set, const std::stop_token& stop = {},
                                  const SetProgressHandler& onProgress = {});

}  // namespace blockfit
