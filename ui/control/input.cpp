#include "ui/control/input.h"

#include "ui/theme/text.h"

#include <algorithm>
#include <numeric>

namespace blockfit {
namespace {

bool sameColumns(const Table& one, const Table& other) {
    return std::ranges::equal(one.columns, other.columns,
                              [](const Column& a, const Column& b) { return a.name == b.name && a.kind == b.kind; });
}

std::vector<std::string> sheetsOfUnreadable(const Input& input) {
    try {
        return input.path.isEmpty() ? std::vector<std::string>() : sheetNames(toPath(input.path));
    } catch (const InputError&) {
        return {};  // the fault that the user sees says the same
    }
}

Input withoutProblem(Input input) {
    input.problem = nullptr;
    input.usedRows = nullptr;
    input.fault.clear();
    input.notes.clear();
    return input;
}

}  // namespace

Input withTableRead(Input input, const ReadControl& control) {
    input = withoutProblem(std::move(input));
    const std::shared_ptr<const Table> earlier = std::exchange(input.table, nullptr);
    const Selection earlierSelection = std::exchange(input.selection, {});
    try {
        input.table =
            std::make_shared<const Table>(input.bytes ? readTableBytes(*input.bytes, input.options, control)
                                                      : readTableFile(toPath(input.path), input.options, control));
        input.sheets = input.table->sheets;
        const bool keepParts = earlier && earlierSelection.target >= 0 && sameColumns(*earlier, *input.table);
        input.selection = keepParts ? earlierSelection : selectColumns(*input.table);
    } catch (const InputError& error) {
        input.fault = toQt(error.what());
        if (!input.table) input.sheets = sheetsOfUnreadable(input);
        return input;
    }
    return withProblemMade(std::move(input));
}

Input withProblemMade(Input input) {
    input = withoutProblem(std::move(input));
    try {
        TableProblem made = makeProblem(*input.table, input.selection);
        input.problem = std::make_shared<const Problem>(std::move(made.problem));
        input.usedRows = std::make_shared<const std::vector<std::uint32_t>>(std::move(made.rows));
        input.notes = std::move(made.notes);
    } catch (const InputError& error) {
        input.fault = toQt(error.what());
        input.notes = input.table->warnings;
    }
    return input;
}

Input inputOf(const Project& project) {
    Input input{.name = toQt(project.source), .formula = project.formula, .problem = project.problem};
    const Problem& problem = *project.problem;
    if (!project.formula.empty()) {
        for (const Variable& variable : problem.inputs)
            input.ranges.push_back({variable.name, variable.min, variable.max});
        return input;
    }
    Table table;
    table.lines.resize(problem.samples.rows());
    std::iota(table.lines.begin(), table.lines.end(), 1);
    const auto add = [&table](const std::string& name, std::span<const double> values) {
        table.columns.push_back({.name = name, .values = {values.begin(), values.end()}});
        return static_cast<int>(table.columns.size()) - 1;
    };
    for (std::size_t i = 0; i < problem.inputs.size(); ++i)
        input.selection.inputs.push_back(add(problem.inputs[i].name, problem.samples.inputs[i]));
    input.selection.target = add(problem.target.name, problem.samples.target);
    if (!problem.samples.weights.empty()) {
        input.selection.weightColumn = add("error bar of " + problem.target.name, problem.samples.weights);
        for (double& value : table.columns.back().values) value = 1 / value;
    }
    input.table = std::make_shared<const Table>(std::move(table));
    input.notes = {"These are the rows that were saved in the project."};
    return input;
}

}  // namespace blockfit
