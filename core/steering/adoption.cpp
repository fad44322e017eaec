#include "core/steering/adoption.h"

#include "core/inference/compare.h"
#include "core/search/discover.h"

#include <algorithm>

namespace blockfit {

Project afterStep(Project project, const Step& step, const std::vector<int>& variables) {
    const Model& model = step.draft.model;
    if (std::ranges::count(project.models(), model.expression, &Model::expression) == 0) {
        const auto origin = std::ranges::find(project.ownModels, project.model());
        if (origin != project.ownModels.end() && origin->source == model.source)
            *origin = model;
        else
            project.ownModels.push_back(model);
    }
    project.draft = step.draft;
    if (!step.runnersUp.empty() && !variables.empty()) {
        std::vector<FactorReport>& reports = project.summary.factors;
        auto report = std::ranges::find(reports, variables, &FactorReport::variables);
        if (report == reports.end())
            report = reports.insert(report, {.variables = variables, .state = FactorState::Approximate});
        report->runnersUp = step.runnersUp;
    }
    return project;
}

Project withChoice(Project project, const Model& model) {
    project.draft = Draft{model};
    return project;
}

Project withLocks(Project project, std::span<const Part> parts, bool locked) {
    for (const Part& part : parts) project.draft = withLock(project.draftInHand(), part, locked);
    return project;
}

Project withBetterRecommended(Project project) {
    constexpr double clearSaving = 1;  // nats
    Summary& summary = project.summary;
    if (!project.draft || summary.front.empty() || project.modelIsRecommended()) return project;
    Model& model = project.draft->model;
    const Comparison comparison(project.study());
    const auto lengthOf = [&](const Model& each) { return comparison.objective.ranked(each.expression).length(); };
    if (!(lengthOf(model) < lengthOf(summary.best()) - clearSaving)) return project;

    Summary appraisal = appraise(*project.problem, *project.split, model);
    std::erase(project.ownModels, model);
    std::erase_if(summary.front, [&](const Model& other) { return other.expression == model.expression; });
    model.noise = appraisal.best().noise;
    // The held-out rows have had a say in this model, so they cannot tell its error to expect.
    if (appraisal.best().expected.basis == ErrorBasis::Exact) model.expected = {ErrorBasis::Exact, model.overall()};
    summary.recommend(model);
    summary.finding = appraisal.finding;
    summary.grounds = std::move(appraisal.grounds);
    summary.idleInputs = std::move(appraisal.idleInputs);
    summary.notes = std::move(appraisal.notes);
    summary.notes.push_back(std::string(model.source == ownFormulaSource ? "This model is a formula that was typed in"
                                                                         : "This model came from steering by hand") +
                            ", and ranks above the one that the search found.");
    summary.rivals.clear();
    // What the search saw of its own factors, and any validation of it, do not speak for this model.
    for (FactorReport& report : summary.factors)
        if (!report.variables.empty()) report = {.variables = report.variables, .runnersUp = report.runnersUp};
    project.validation.reset();
    return project;
}

}  // namespace blockfit
