#include "core/problem/problem_table.h"

#include "core/formula/symbols.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

Column columnOfVariable(const Variable& variable, std::vector<double> values) {
    Column column{.name = variable.name, .time = variable.time};
    if (variable.unit != unitOf(column)) column.unit = variable.unit;
    if (!variable.groups.empty()) {
        column.kind = ColumnKind::Text;
        for (const double group : values)
            column.texts.push_back(std::isnan(group) ? "" : variable.groups[static_cast<std::size_t>(group)]);
        return column;
    }
    if (variable.time) {
        column.kind = ColumnKind::Date;
        for (const double elapsed : values)
            column.texts.push_back(std::isnan(elapsed) ? "" : dateText(elapsed, *variable.time));
    }
    column.values = std::move(values);
    return column;
}

Samples withCensoredRows(const Problem& problem) {
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < problem.incomplete.censoring.size(); ++row)
        if (problem.incomplete.censoring[row] != Censoring::None) rows.push_back(row);
    Samples samples = problem.samples;
    if (!rows.empty()) samples.append(problem.incomplete.select(rows));
    return samples;
}

void takeWeightsOf(const Problem& problem, ColumnChoices& choices) {
    const std::string& name = problem.recipe.weightColumn;
    if (!choices.errorBars.empty() || !choices.weights.empty() || !choices.guessErrorBars) return;
    if (problem.samples.weights.empty())
        choices.guessErrorBars = !problem.samples.inputErrors.empty();
    else if (std::ranges::count(choices.inputs, name) + std::ranges::count(choices.ignored, name) == 0)
        (problem.samples.hasErrorBars ? choices.errorBars : choices.weights) = name;
}

}  // namespace

ProblemTable tableOf(const Problem& problem) {
    ProblemTable made;
    auto& [table, selection] = made;
    const Samples samples = withCensoredRows(problem);
    table.recipe = problem.recipe;
    for (std::size_t row = 0; row < samples.rows(); ++row)
        table.lines.push_back(row < problem.samples.rows() ? static_cast<std::uint32_t>(problem.lineOf(row))
                                                           : table.lines.back() + 1);
    const auto add = [&made](Column column) {
        made.table.columns.push_back(std::move(column));
        return static_cast<int>(made.table.columns.size()) - 1;
    };
    for (const Label& label : problem.labels) {
        Column column{.name = label.name, .kind = ColumnKind::Text};
        for (const std::uint32_t code : label.codes) column.texts.push_back(label.levels[code]);
        column.texts.resize(samples.rows());
        add(std::move(column));
    }
    for (std::size_t i = 0; i < problem.inputs.size(); ++i) {
        const int column = add(columnOfVariable(problem.inputs[i], samples.inputs[i]));
        if (problem.inputs[i].groups.empty())
            selection.inputs.push_back(column);
        else
            selection.group = column;
        if (samples.hasInputErrors(static_cast<int>(i)))
            selection.inputErrorBars[column] = add({.name = std::string(withoutUnit(problem.inputs[i].name)) + "_err",
                                                    .values = samples.inputErrors[i],
                                                    .derived = true});
    }
    selection.target = add(columnOfVariable(problem.target, samples.target));
    Column& target = table.columns.back();
    for (auto row = static_cast<std::uint32_t>(problem.samples.rows()); row < samples.rows(); ++row)
        target.censored.push_back({row, samples.censoring[row], std::exchange(target.values[row], NAN)});
    if (samples.weights.empty()) return made;
    selection.weighting = problem.samples.hasErrorBars ? Weighting::ErrorBars : Weighting::Weights;
    Column weights{.name = problem.recipe.weightColumn, .values = samples.weights, .derived = true};
    if (weights.name.empty())
        weights.name = (problem.samples.hasErrorBars ? "error bar of " : "weight of ") + problem.target.name;
    for (double& value : weights.values) value = problem.samples.hasErrorBars ? 1 / value : value * value;
    selection.weightColumn = add(std::move(weights));
    return made;
}

ColumnChoices choicesOf(const Problem& problem, ColumnChoices given) {
    const bool sameInputs = given.inputs.empty() && given.target.empty();
    if (given.target.empty()) given.target = problem.target.name;
    for (const Variable& input : problem.inputs) {
        if (input.groups.empty() && sameInputs) given.inputs.push_back(input.name);
        if (!input.groups.empty() && given.group.empty()) given.group = input.name;
    }
    if (given.target == problem.target.name) takeWeightsOf(problem, given);
    return given;
}

}  // namespace blockfit
