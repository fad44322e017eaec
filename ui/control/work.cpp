#include "ui/control/work.h"

#include "ui/theme/text.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

QString ratioPhrase(double ratio) {
    constexpr double noticeable = 0.005;
    if (std::abs(ratio - 1) < noticeable) return "no change to speak of";
    const QString direction = ratio < 1 ? " lower" : " higher";
    const double times = std::max(ratio, 1 / ratio);
    if (times < 2) return shareText(std::abs(ratio - 1)) + direction;
    return times < 1e6 ? figureText(times, 2) + " times" + direction : "far" + direction;
}

}  // namespace

std::vector<Model> Work::models() const {
    std::vector<Model> all = project.summary.front;
    all.insert(all.end(), project.ownModels.begin(), project.ownModels.end());
    return all;
}

Work workOf(Project project) {
    auto study = project.summary.front.empty()
                     ? std::make_shared<const Study>(project.problem, project.options)
                     : std::make_shared<const Study>(project.problem, project.options, project.summary);
    return {std::move(project), std::move(study)};
}

void saveWork(const Work& work, bool midSearch, const QString& path) {
    Project project = work.project;
    if (midSearch && work.study) {
        const auto measure = [&](Model& model) {
            model = measureModel(model.expression, project.problem->samples, work.study->split(), model.source);
        };
        for (Model& model : project.summary.front) measure(model);
        for (Model& model : project.ownModels) measure(model);
        if (project.draft) measure(project.draft->model);
        project.summary.stopReason = StopReason::Stopped;
    }
    saveProject(project, toPath(path));
}

Work afterStep(Work work, const Step& step, const std::vector<int>& variables) {
    Project& project = work.project;
    const Model& model = step.draft.model;
    const std::vector<Model> known = work.models();
    if (std::ranges::find(known, model.expression, &Model::expression) == known.end()) {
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
    work.change = changeSentence(step);
    return work;
}

QString changeSentence(const Step& step) {
    const bool heldOut = step.heldOutBefore.rows > 0;
    const Errors& before = heldOut ? step.heldOutBefore : step.trainingBefore;
    const Errors& after = heldOut ? step.draft.model.heldOut : step.draft.model.training;
    return QString("%1: %2RMS error %3 → %4, %5.")
        .arg(capitalised(toQt(step.action)), heldOut ? "held-out " : "", figureText(before.rmse, 3),
             figureText(after.rmse, 3), ratioPhrase(step.errorRatio()));
}

}  // namespace blockfit
