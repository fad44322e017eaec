#include "core/workbench/running_search.h"

#include "core/formula/parameters.h"
#include "core/search/discover.h"

#include <algorithm>

namespace blockfit {

Project withRowsSplit(Project project) {
    for (Equation& equation : project.equations)
        if (!equation.hasEstimatedRates)
            equation.split = std::make_shared<const RowSplit>(splitFor(*equation.problem, equation.options));
    return project;
}

Equation withProgress(Equation equation, Progress progress) {
    Summary& summary = equation.summary;
    if (!progress.front.empty()) {
        summary.front = std::move(progress.front);
        summary.recommended = progress.recommended;
        summary.forgetPosterior();
    }
    summary.factors = std::move(progress.factors);
    summary.seconds.total = progress.seconds;
    return equation;
}

Project interrupted(Project running, const Project& before) {
    for (std::size_t i = 0; i < running.equations.size(); ++i) {
        Equation& equation = running.equations[i];
        const Equation* earlier = i < before.equations.size() ? &before.equations[i] : nullptr;
        if (earlier != nullptr && earlier->problem == equation.problem && earlier->hasModel()) {
            equation.draft = earlier->draftInHand();
            equation.ownModels = earlier->ownModels;
        }
        equation.remeasure();
        equation.summary.finding = Finding::Approximate;
        equation.summary.grounds.clear();
        equation.summary.forgetPosterior();
        equation.summary.stopReason = StopReason::Stopped;
        equation.validation.reset();
    }
    return running;
}

Project withEarlierFormulas(Project finished, const Project& earlier) {
    for (std::size_t i = 0; i < finished.equations.size(); ++i) {
        Equation& equation = finished.equations[i];
        const Equation& before = earlier.equations[i];
        if (!before.summary.front.empty() || before.problem->target != equation.problem->target) continue;
        for (const Model& model : before.ownModels)
            equation.ownModels.push_back(
                Study(equation.problem, equation.split, model).measured(model.expression, model.source));
    }
    return finished;
}

Project withPicksKept(Project finished, const Project& running) {
    for (std::size_t i = 0; i < finished.equations.size(); ++i) {
        Equation& equation = finished.equations[i];
        const std::optional<Draft>& pick = running.equations[i].draft;
        if (!pick || !equation.draftInHand().lockedNodes.empty()) continue;
        // The last refit moves the constants, so the pick is known by its shape.
        const std::vector<Model> models = equation.models();
        const auto same = std::ranges::find_if(
            models, [&](const Model& model) { return sameShape(model.expression, pick->model.expression); });
        if (same != models.end()) equation.draft = Draft{*same};
    }
    return finished;
}

}  // namespace blockfit
