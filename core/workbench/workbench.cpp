#include "core/workbench/workbench.h"

#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"

#include <algorithm>

namespace blockfit {

std::vector<std::string> guessesFrom(const Equation& earlier, const Problem& problem) {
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

Steered continued(Equation equation, const SearchOptions& options, const std::stop_token& stop,
                  const ProgressHandler& onProgress) {
    Continuation next =
        continueSearch(equation.study(), equation.draftInHand(), equation.summary, options, stop, onProgress);
    // A validation does not speak for a longer search that found something else.
    if (equation.validation && !sameShape(equation.summary.best().expression, next.summary.best().expression))
        equation.validation.reset();
    equation.summary = std::move(next.summary);
    equation.options = options;
    equation.draft = next.step.draft;
    return {std::move(equation), std::move(next.step)};
}

Equation validated(Equation equation, const ValidationRequest& request, const SearchOptions& options,
                   const std::stop_token& stop, const ValidationHandler& onProgress) {
    if (equation.summary.front.empty())
        throw InputError("The project has no search to repeat. A validation tests a search, not a fitted formula.");
    Validation validation = validate(*equation.problem, request, options, stop, onProgress);
    if (!validation.folds.empty()) equation.validation = std::move(validation);
    return equation;
}

}  // namespace blockfit
