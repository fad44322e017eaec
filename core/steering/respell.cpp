#include "core/steering/respell.h"

#include "core/base/input_error.h"
#include "core/form/rewriting/writing.h"
#include "core/steering/revision.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

struct SpellingWords {
    const char* action;
    const char* whyUnchanged;
};

SpellingWords wordsFor(Spelling spelling) {
    switch (spelling) {
    case Spelling::Plain: break;
    case Spelling::Expanded: return {"expand the formula", "No bracket in it could be multiplied out."};
    case Spelling::Factored: return {"factorise the formula", "No further factor of it was found."};
    }
    return {"simplify the formula", "No plainer way to write it was found."};
}

Expression spellingOf(const Equation& equation, Spelling spelling) {
    constexpr double roundingError = 1e-12;
    const Model& model = equation.model();
    const Samples rows = equation.study().sample(rowsForComparing);
    Positivity positive;
    for (const Variable& input : equation.problem->inputs) positive.push_back(input.min > 0);
    const bool exact = model.noise.exact || model.overall().relative < roundingError;
    const std::vector<std::string> symbols = equation.problem->symbols();
    const Expression written = rewritten(
        model.expression, spelling, {rows.inputs, rows.target, positive, exact, equation.options.functions, symbols});
    return spelling == Spelling::Plain ? withOriginsMerged(written) : written;
}

void replaceAmongModels(Equation& equation, const Model& before, const Model& after) {
    Summary& summary = equation.summary;
    const auto replace = [&](Model& model) {
        if (model.expression == before.expression) model = after;
    };
    summary.forEachModel(replace);
    std::ranges::for_each(equation.ownModels, replace);
    if (equation.draft) equation.draft->model = after;
    if (summary.front.empty()) return;
    const Model recommended = summary.best();
    std::ranges::stable_sort(summary.front, {}, [](const Model& model) { return model.expression.size(); });
    summary.recommended = std::ranges::find(summary.front, recommended) - summary.front.begin();
}

}  // namespace

Steered withModelRespelled(Equation equation, Spelling spelling) {
    const Draft before = equation.draftInHand();
    if (!before.lockedNodes.empty()) throw InputError("A part of the formula is locked. Unlock it first.");
    const SpellingWords words = wordsFor(spelling);
    const Model after =
        remeasured(before.model, spellingOf(equation, spelling), equation.problem->samples, *equation.split);
    if (after.expression == before.model.expression || !std::isfinite(after.overall().rmse)) {
        Step step = stepBetween(before, before, words.action);
        step.whyUnchanged = words.whyUnchanged;
        return {std::move(equation), std::move(step)};
    }
    replaceAmongModels(equation, before.model, after);
    return {std::move(equation), stepBetween(before, Draft{after}, words.action)};
}

}  // namespace blockfit
