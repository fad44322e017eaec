#include "app/cli/table_steps.h"

#include "app/cli/files.h"
#include "app/cli/option_values.h"
#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/problem/problem_table.h"
#include "core/project/project.h"
#include "core/table/recipe_steps.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit::cli {
namespace {

std::vector<RecipeStep> assignedSteps(StepKind kind, std::span<const std::string> assignments, const char* usage) {
    std::vector<RecipeStep> steps;
    for (const std::string& assignment : assignments) {
        const std::size_t sign = assignment.find('=');
        if (sign == std::string::npos)
            throw InputError(fmt::format("{} has no '='. Write {}.", inQuotes(assignment), usage));
        steps.push_back({kind, std::string(trimmedText(assignment.substr(0, sign))), assignment.substr(sign + 1)});
    }
    return steps;
}

void takeAskedStep(Table& table, const RecipeStep& step, const char* option) {
    try {
        table = withStep(std::move(table), step);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}{}{}: {}", option, step.column.empty() ? "" : " ", oneLine(step.column),
                                     pointedAt(error, step.text).what()));
    }
}

}  // namespace

Table withAskedSteps(Table table, ColumnChoices& columns) {
    if (!columns.recipeFrom.empty()) {
        const Project earlier = openProject(inputPath(columns.recipeFrom));
        table = replayed(std::move(table), earlier.problem->recipe.steps);
        columns = choicesOf(*earlier.problem, columns);
        if (!earlier.problem->samples.weights.empty() && earlier.problem->recipe.weightColumn.empty() &&
            columns.errorBars.empty() && columns.weights.empty())
            table.warnings.emplace_back(weightsNotKept);
    }
    const std::vector<RecipeStep> derived = assignedSteps(StepKind::Derive, columns.derived, "--derive NAME=FORMULA");
    const std::vector<RecipeStep> units = assignedSteps(StepKind::Unit, columns.units, "--unit COLUMN=UNIT");
    for (const RecipeStep& unit : units)
        if (std::ranges::count(derived, unit.column, &RecipeStep::column) == 0) takeAskedStep(table, unit, "--unit");
    for (const RecipeStep& step : derived) {
        takeAskedStep(table, step, "--derive");
        for (const RecipeStep& unit : units)
            if (unit.column == step.column) takeAskedStep(table, unit, "--unit");
    }
    for (const std::string& condition : columns.conditions)
        takeAskedStep(table, {StepKind::Filter, {}, condition}, "--where");
    return table;
}

}  // namespace blockfit::cli
