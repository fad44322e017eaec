#include "core/steering/adoption.h"

#include "core/inference/compare.h"
#include "core/search/discover.h"

#include <algorithm>

namespace blockfit {

Equation afterStep(Equation equation, const Step& step, const std::vector<int>& variables) {
    const Model& model = step.draft.model;
    if (std::ranges::count(equation.models(), model.expression, &Model::expression) == 0) {
        const auto origin = std::ranges::find(equation.ownModels, equation.model());
        if (origin != equation.ownModels.end() && origin->source == model.source)
            *origin = model;
        else
            equation.ownModels.push_back(model);
    }
    equation.draft = step.draft;
    if (!step.runnersUp.empty() && !variables.empty()) {
        std::vector<FactorReport>& reports = equation.summary.factors;
        auto report = std::ranges::find(reports, variables, &FactorReport::variables);
        if (report == reports.end())
            report = reports.insert(report, {.variables = variables, .state = FactorState::Approximate});
        report->runnersUp = step.runnersUp;
    }
    return equation;
}

Steered adopted(Equation equation, Step step, const std::vector<int>& variables) {
    equation = afterStep(std::move(equation), step, variables);
    const bool competes = step.whyUnchanged.empty() && !equation.modelIsRecommended();
    if (competes) equation = withBetterRecommended(std::move(equation));
    const bool promoted = competes && equation.modelIsRecommended();
    return {std::move(equation), std::move(step), promoted};
}

Equation withChoice(Equation equation, const Model& model) {
    equation.draft = Draft{model};
    return equation;
}

Equation withLocks(Equation equation, std::span<const Part> parts, bool locked) {
    for (const Part& part : parts) equation.draft = withLock(equation.draftInHand(), part, locked);
    return equation;
}

Equation withBetterRecommended(Equation equation) {
    constexpr double clearSaving = 1;  // nats
    Summary& summary = equation.summary;
    if (equation.hasEstimatedRates || !equation.draft || summary.front.empty() || equation.modelIsRecommended())
        return equation;
    Model& model = equation.draft->model;
    const Comparison comparison(equation.study());
    const auto lengthOf = [&](const Model& each) { return comparison.objective.ranked(each.expression).length(); };
    // The search may have passed over a likelier shape, and to beat the recommended one alone is then no news.
    double lead = 0;
    for (const std::vector<Rival>* list : {&summary.rivals, &summary.unlisted})
        for (const Rival& rival : *list) lead = std::max(lead, -rival.natsBehind);
    if (!(lengthOf(model) < lengthOf(summary.best()) - lead - clearSaving)) return equation;

    Summary appraisal = appraise(*equation.problem, *equation.split, model);
    std::erase(equation.ownModels, model);
    std::erase_if(summary.front, [&](const Model& other) { return other.expression == model.expression; });
    model.noise = appraisal.best().noise;
    // The held-out rows have had a say in this model, so they cannot tell its prediction error.
    if (appraisal.best().expected.basis == ErrorBasis::Exact) model.expected = {ErrorBasis::Exact, model.overall()};
    summary.recommend(model);
    summary.finding = appraisal.finding;
    summary.grounds = std::move(appraisal.grounds);
    summary.idleInputs = std::move(appraisal.idleInputs);
    summary.notes = std::move(appraisal.notes);
    summary.notes.push_back(std::string(model.source == Source::TypedFormula
                                            ? "This model is a formula that was typed in"
                                            : "This model came from steering by hand") +
                            ", and ranks above the one that the search found.");
    summary.forgetPosterior();
    // What the search saw of its own factors, and any validation of it, do not speak for this model.
    for (FactorReport& report : summary.factors)
        if (!report.variables.empty()) report = {.variables = report.variables, .runnersUp = report.runnersUp};
    equation.validation.reset();
    return equation;
}

}  // namespace blockfit
