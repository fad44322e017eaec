#include "core/view/derived_inputs.h"

#include "core/base/phrases.h"
#include "core/table/recipe_steps.h"

#include <algorithm>

namespace blockfit {

std::vector<int> inputsBehind(const Problem& problem, int input) {
    if (std::ranges::count(problem.recipe.steps, StepKind::Derive, &RecipeStep::kind) == 0) return {};
    const std::vector<TracedColumn> columns = tracedColumns(problem.recipe);
    const auto traced = std::ranges::find(columns, problem.inputs[input].name, &TracedColumn::name);
    if (traced == columns.end()) return {};
    std::vector<int> behind;
    for (const int column : traced->fileColumns) {
        const auto source = std::ranges::find(problem.inputs, columns[column].name, &Variable::name);
        const auto index = static_cast<int>(source - problem.inputs.begin());
        if (source != problem.inputs.end() && index != input) behind.push_back(index);
    }
    return behind;
}

std::string tiedInputsSentence(const Problem& problem, std::span<const int> inputs) {
    std::vector<std::string> ties;
    for (const int input : inputs) {
        std::vector<std::string> sources;
        for (const int source : inputsBehind(problem, input))
            if (std::ranges::count(inputs, source) > 0) sources.push_back(problem.inputs[source].name);
        if (!sources.empty()) ties.push_back(problem.inputs[input].name + " is computed from " + listText(sources));
    }
    return ties.empty() ? "" : "Each input is varied alone, although " + listText(ties) + ".";
}

}  // namespace blockfit
