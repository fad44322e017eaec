#include "core/project/project.h"

#include "core/base/parallel.h"

#include <algorithm>

namespace blockfit {

const Model& Project::model() const {
    if (!hasModel()) throw InputError("The project has no model yet: it was saved before a search.");
    return draft ? draft->model : summary.best();
}

std::vector<Model> Project::models() const {
    std::vector<Model> all = summary.front;
    all.insert(all.end(), ownModels.begin(), ownModels.end());
    for (const Rival& rival : summary.rivals)
        if (std::ranges::count(all, rival.model.expression, &Model::expression) == 0) all.push_back(rival.model);
    return all;
}

void Project::remeasure() {
    std::vector<Model*> all;
    for (std::vector<Model>* list : {&summary.front, &ownModels})
        for (Model& each : *list) all.push_back(&each);
    for (Rival& rival : summary.rivals) all.push_back(&rival.model);
    if (draft) all.push_back(&draft->model);
    parallelFor(all.size(),
                [&](std::size_t i) { *all[i] = remeasured(*all[i], all[i]->expression, problem->samples, *split); });
}

}  // namespace blockfit
