#include "ui/control/input_goals.h"

#include "core/base/code_points.h"
#include "core/dynamics/series_problem.h"
#include "core/formula/symbols.h"
#include "core/problem/problem_table.h"
#include "core/workbench/dynamics.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace blockfit {
namespace {

std::vector<std::string> namesOfColumns(const Table& table, std::span<const int> columns) {
    std::vector<std::string> names;
    for (const int column : columns) names.push_back(table.columns[column].name);
    return names;
}

Selection likelyLogColumns(const Input& input) {
    Selection selection{.target = likelyClockColumn(*input.table), .inputs = input.subjects()};
    selection.group = input.selection.group;
    std::vector<int>& states = selection.inputs;
    states.insert(states.end(), input.selection.inputs.begin(), input.selection.inputs.end());
    std::erase_if(states, [&](int column) {
        return column < 0 || column == selection.target || input.table->columns[column].kind != ColumnKind::Number;
    });
    std::ranges::sort(states);
    return selection;
}

StartedProject startedProject(const Input& input) {
    const Table& table = *input.table;
    const Selection& selection = input.selection;
    const std::string source = input.name.toStdString();
    if (selection.target < 0)
        throw InputError(input.isLog() ? "Choose the column that holds the time." : "Choose a column as the target.");
    if (selection.inputs.empty())
        throw InputError(input.isLog() ? "Tick at least one state." : "Tick at least one input.");
    const std::vector<std::string> inputs = namesOfColumns(table, selection.inputs);
    const std::string group = selection.group < 0 ? "" : table.columns[selection.group].name;
    if (!input.isLog())
        return startTargets(table, namesOfColumns(table, input.subjects()), {.inputs = inputs, .group = group}, source,
                            {});
    return startDynamics(table,
                         {.clock = table.columns[selection.target].name,
                          .run = group,
                          .states = inputs,
                          .drives = namesOfColumns(table, input.plan.further),
                          .order = input.plan.order},
                         source, {});
}

std::vector<std::uint32_t> rowsOfLog(const Table& table, const Problem& log) {
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < table.rows(); ++row)
        if (std::ranges::binary_search(log.lines, table.lines[row])) rows.push_back(row);
    return rows;
}

void takeLog(Input& input, const Dynamics& dynamics) {
    ProblemTable made = tableOf(*dynamics.series);
    std::vector<int>& states = made.selection.inputs;
    input.plan = {
        Goal::System, {states.begin() + static_cast<int>(dynamics.roles.states), states.end()}, dynamics.roles.order};
    states.resize(dynamics.roles.states);
    if (dynamics.roles.usesClock) input.plan.further.push_back(made.selection.target);
    if (dynamics.roles.hasRuns) made.selection.group = 0;
    input.selection = made.selection;
    input.read = input.table = std::make_shared<const Table>(std::move(made.table));
}

/// One value for each of a problem's rows, put on the lines of a table.
std::vector<double> onLinesOf(const Table& table, const Problem& problem, std::span<const double> values) {
    std::vector<double> placed(table.rows(), std::numeric_limits<double>::quiet_NaN());
    for (std::size_t row = 0, own = 0; row < table.rows(); ++row) {
        while (own < values.size() && problem.lineOf(own) < table.lines[row]) ++own;
        if (own < values.size() && problem.lineOf(own) == table.lines[row]) placed[row] = values[own++];
    }
    return placed;
}

void takeTargets(Input& input, const Project& project) {
    Table table = *input.table;
    if (std::exchange(input.selection.weightColumn, -1) >= 0) table.columns.pop_back();
    input.plan = {Goal::Targets};
    for (const Equation& equation : project.equations) {
        const Problem& problem = *equation.problem;
        const auto column = static_cast<int>(std::ranges::find(table.columns, problem.target.name, &Column::name) -
                                             table.columns.begin());
        if (column == std::ssize(table.columns))
            table.columns.push_back({.name = problem.target.name,
                                     .unit = problem.target.unit,
                                     .values = onLinesOf(table, problem, problem.samples.target)});
        if (column != input.selection.target) input.plan.further.push_back(column);
        if (!problem.samples.hasErrorBars) continue;
        Column bars{.name = std::string(withoutUnit(problem.target.name)) + "_err",
                    .values = onLinesOf(table, problem, problem.samples.weights)};
        for (double& value : bars.values) value = 1 / value;
        table.columns.push_back(std::move(bars));
    }
    input.read = input.table = std::make_shared<const Table>(std::move(table));
    input.notes = {"These are the rows that were saved in the project for " +
                   inQuotes(project.equations.front().problem->target.name) + "."};
}

}  // namespace

Input withGoal(Input input, Goal goal) {
    if (goal == input.plan.goal) return input;
    Selection& selection = input.selection;
    if (goal == Goal::System) {
        selection = likelyLogColumns(input);
    } else if (input.isLog()) {
        selection = selectColumns(*input.table);
    } else {
        selection.inputs.insert(selection.inputs.end(), input.plan.further.begin(), input.plan.further.end());
        std::ranges::sort(selection.inputs);
        selection.inputs.erase(std::unique(selection.inputs.begin(), selection.inputs.end()), selection.inputs.end());
    }
    if (goal == Goal::Targets) selection.weightColumn = -1;  // each takes the error bars that are named after it
    input.plan = {goal};
    if (goal == Goal::Targets) input.setKnowledgeOf(0, input.knowledge);
    return withProblemMade(std::move(input));
}

void makeSeveralProblems(Input& input) {
    StartedProject started = startedProject(input);
    if (started.project.dynamics)
        input.usedRows = std::make_shared<const std::vector<std::uint32_t>>(
            rowsOfLog(*input.table, *started.project.dynamics->series));
    input.plain = std::make_shared<const Project>(std::move(started.project));
    input.notes = std::move(started.notes);
}

void takeColumnsOf(Input& input, const Project& project) {
    project.dynamics ? takeLog(input, *project.dynamics) : takeTargets(input, project);
}

}  // namespace blockfit
