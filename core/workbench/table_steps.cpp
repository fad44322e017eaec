#include "core/workbench/table_steps.h"

#include "core/base/phrases.h"
#include "core/problem/problem_table.h"
#include "core/project/project_file.h"
#include "core/table/dates.h"
#include "core/table/recipe_steps.h"
#include "core/table/replicates.h"
#include "core/units/conversion.h"
#include "core/units/unit.h"
#include "core/workbench/option.h"
#include "core/workbench/option_texts.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace blockfit {
namespace {

/// Only a file's dates can change their unit later, so others get it as they become elapsed time.
RecipeStep unitStepFor(const Table& table, const RecipeStep& step) {
    const int column = table.findColumn(step.column);
    std::array seconds = {1.0};
    if (table.source || table.columns[column].kind != ColumnKind::Date || !convertValues(seconds, step.text, "s"))
        return step;
    TimeAxis axis = elapsedTimeIn(table, column).axis;
    axis.unit = step.text;
    axis.unitSeconds = seconds[0];
    return {.kind = StepKind::Time, .column = table.columns[column].name, .time = std::move(axis)};
}

Table withRecipeOf(Table table, const Problem& earlier, ColumnChoices& columns) {
    table = replayed(std::move(table), earlier.recipe.steps);
    columns = choicesOf(earlier, columns);
    if (!earlier.samples.weights.empty() && earlier.recipe.weightColumn.empty() && columns.errorBars.empty() &&
        columns.weights.empty())
        table.warnings.emplace_back(std::string(weightsNotKept));
    return table;
}

}  // namespace

std::vector<std::string> namedColumns(const CallSettings& asked) {
    const ColumnChoices& columns = asked.columns;
    std::vector<std::string> names = {columns.target, columns.errorBars, columns.weights, columns.group};
    for (const auto* more : {&asked.targets, &columns.inputs, &columns.ignored})
        names.insert(names.end(), more->begin(), more->end());
    if (std::error_code unknown; std::filesystem::is_regular_file(asked.recipe, unknown))  // a pipe is read once
        for (const Equation& equation : openProject(asked.recipe).equations) {
            const Problem& problem = *equation.problem;
            for (const FileColumn& column : problem.recipe.columns) names.push_back(column.name);
            if (!problem.recipe.columns.empty()) continue;
            for (const Variable& input : problem.inputs) names.push_back(input.name);
            names.push_back(problem.target.name);
        }
    std::erase(names, "");
    return names;
}

Table withAskedReplicates(Table table, const CallSettings& asked) {
    std::vector<std::string> typed = namedColumns(asked);
    typed.push_back(asked.formula);
    typed.insert(typed.end(), asked.columns.inputErrorBars.begin(), asked.columns.inputErrorBars.end());
    for (const RecipeStep& step : asked.units) typed.push_back(step.column);
    for (const auto* steps : {&asked.derived, &asked.filters})
        for (const RecipeStep& step : *steps) typed.push_back(step.text);
    return withReplicatesSettled(std::move(table), typed, asked.columns.target);
}

Table withAskedSteps(Table table, CallSettings& asked) {
    const auto take = [&](const RecipeStep& step, std::string_view option) {
        try {
            RecipeStep taken = step.kind == StepKind::Unit ? unitStepFor(table, step) : step;
            table = withStep(std::move(table), std::move(taken));
        } catch (const InputError& error) {
            throw pointedAt(error, step.text)
                .after(fmt::format("{}{}{}: ", optionNamed(option).nameIn(asked.frontEnd),
                                   step.column.empty() ? "" : " ", oneLine(step.column)));
        }
    };
    if (!asked.recipe.empty())
        table = withRecipeOf(std::move(table), *openEquation(asked.recipe).problem, asked.columns);
    for (const RecipeStep& unit : asked.units)
        if (std::ranges::count(asked.derived, unit.column, &RecipeStep::column) == 0) take(unit, "unit");
    for (const RecipeStep& step : asked.derived) {
        take(step, "derive");
        for (const RecipeStep& unit : asked.units)
            if (unit.column == step.column) take(unit, "unit");
    }
    for (const RecipeStep& filter : asked.filters) take(filter, "where");
    return table;
}

}  // namespace blockfit
