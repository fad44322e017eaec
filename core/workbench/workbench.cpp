#include "core/workbench/workbench.h"

#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"

#include <algorithm>

namespace blockfit {

std::vector<std::string> guessesFrom(const Project& earlier, const Problem& problem) {
    constexpr std::size_t mostGuesses = 4;
    std::vector<Expression> formulas{earlier.model().expression};
    if (!earlier.summary.front.empty()) std::ranges::copy(bestFirst(earlier.summary), std::back_inserter(formulas));
    std::vector<std::string> symbols(earlier.problem->inputs.size());
    std::vector<std::string> guesses;
    for (const Expression& formula : formulas) {
        const Expression plain = inTypicalGroup(formula);
        for (const int input : plain.variables())
            symbols[input] = problem.inputs[problem.inputCalled(earlier.problem->inputs[input].name)].symbol;
        const std::string text = toText(plain, symbols);
        if (guesses.size() < mostGuesses && !plain.variables().empty() && std::ranges::count(guesses, text) == 0)
            guesses.push_back(text);
    }
    return guesses;
}

Project searched(Project project, const std::stop_token& stop, const ProgressHandler& onProgress) {
    project.summary = discover(*project.problem, *project.split, project.options, {}, stop, onProgress);
    project.draft.reset();
    project.validation.reset();
    return project;
}

Continued continued(Project project, const SearchOptions& options, const std::stop_token& stop,
                    const ProgressHandler& onProgress) {
    Continuation next =
        continueSearch(project.study(), project.draftInHand(), project.summary, options, stop, onProgress);
    // A validation does not speak for a longer search that found something else.
    if (project.validation && !sameShape(project.summary.best().expression, next.summary.best().expression))
        project.validation.reset();
    project.summary = std::move(next.summary);
    project.options = options;
    project.draft = next.step.draft;
    return {std::move(project), std::move(next.step)};
}

Project validated(Project project, const ValidationRequest& request, const SearchOptions& options,
                  const std::stop_token& stop, const ValidationHandler& onProgress) {
    if (project.summary.front.empty())
        throw InputError("The project has no search to repeat. A validation tests a search, not a fitted formula.");
    Validation validation = validate(*project.problem, request, options, stop, onProgress);
    if (!validation.folds.empty()) project.validation = std::move(validation);
    return project;
}

}  // namespace blockfit
