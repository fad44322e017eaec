#include "core/workbench/running_search.h"

#include "core/formula/parameters.h"
#include "core/steering/adoption.h"

namespace blockfit {

Project withProgress(Project project, Progress progress) {
    Summary& summary = project.summary;
    if (!progress.front.empty()) {
        summary.front = std::move(progress.front);
        summary.recommended = progress.recommended;
        summary.rivals.clear();
    }
    summary.factors = std::move(progress.factors);
    summary.seconds.total = progress.seconds;
    return project;
}

Project interrupted(Project running, const Project& before) {
    if (running.problem == before.problem && before.hasModel()) {
        running.draft = before.draftInHand();
        running.ownModels = before.ownModels;
    }
    running.remeasure();
    running.summary.finding = Finding::Approximate;
    running.summary.grounds.clear();
    running.summary.rivals.clear();
    running.validation.reset();
    running.summary.stopReason = StopReason::Stopped;
    return running;
}

Project withPickKept(Project finished, const Project& running) {
    if (!running.draft || !finished.draftInHand().lockedNodes.empty()) return finished;
    // The last refit moves the constants, so the pick is known by its shape.
    for (const Model& model : finished.models())
        if (sameShape(model.expression, running.draft->model.expression)) return withChoice(std::move(finished), model);
    return finished;
}

}  // namespace blockfit
