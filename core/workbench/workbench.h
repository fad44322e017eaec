#pragma once

#include "core/fit/formula_fit.h"
#include "core/inference/estimates.h"
#include "core/problem/table_problem.h"
#include "core/project/project.h"
#include "core/steering/search_again.h"

namespace blockfit {

// All that a user can do to a piece of work, for the window, the command line and the library alike. A project is a
// value: each function returns the next one, so undo is a stack of them. Steps come from steer.h and search_again.h.
// Bad requests throw InputError.

/// A project with its rows split, and no model yet. `formula` is as in Project.
[[nodiscard]] Project startProject(std::shared_ptr<const Problem> problem, std::string source,
                                   const SearchOptions& options, std::string formula = {});

/// A problem with what the user knows of it. Throws InputError for what does not suit it.
[[nodiscard]] Problem withKnowledge(Problem problem, Knowledge knowledge);
/// An earlier project's best formulas, as guesses for a problem whose inputs have the same names.
[[nodiscard]] std::vector<std::string> guessesFrom(const Project& earlier, const Problem& problem);

/// Discover.
[[nodiscard]] Project searched(Project project, const std::stop_token& stop = {},
                               const ProgressHandler& onProgress = {});

struct Continued {
    Project project;
    Step step;
};
/// continueSearch() from the model in hand. Another options.seed takes other random paths; the split stays.
[[nodiscard]] Continued continued(Project project, const SearchOptions& options, const std::stop_token& stop = {},
                                  const ProgressHandler& onProgress = {});

/// Takes up a step's draft, and lists it among the user's own models in place of the edit that it came from.
/// Its runners-up, if any, go to the factor with these variables.
[[nodiscard]] Project afterStep(Project project, const Step& step, const std::vector<int>& variables = {});

struct OwnFit {
    Project project;  ///< With the formula in hand, and among the user's own models.
    FormulaFit fit;   ///< It has not converged either if the rows leave some parameter undetermined.
    Estimates estimates;
};
/// fitFormula(), which depends on the project's rows and what is known of them, and not on any search or split.
[[nodiscard]] OwnFit withOwnFormula(Project project, std::string_view formula, const ParameterStarts& starts = {},
                                    const std::stop_token& stop = {});

/// validate() of the project's search, whose outcome it keeps in place of any earlier one. If a stop comes before the
/// first fold ends, nothing changes. `options` are those of the repeated searches.
[[nodiscard]] Project validated(Project project, const ValidationRequest& request, const SearchOptions& options,
                                const std::stop_token& stop = {}, const ValidationHandler& onProgress = {});

/// Takes one of models() in hand.
[[nodiscard]] Project withChoice(Project project, const Model& model);
[[nodiscard]] Project withLocks(Project project, std::span<const Part> parts, bool locked);

/// Shows what a running search has found so far. The errors of those models may come from a subsample.
[[nodiscard]] Project withProgress(Project project, Progress progress);
/// Such a project made fit to save, beside the user's work from before the search if that is on the same rows.
[[nodiscard]] Project interrupted(Project running, const Project& before);
/// A search's outcome, with the model that the user picked while it ran still in hand, if that lasted and no lock
/// would be lost.
[[nodiscard]] Project withPickKept(Project finished, const Project& running);

}  // namespace blockfit
