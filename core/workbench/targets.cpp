#include "core/base/code_points.h"
#include "core/workbench/workbench.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {

StartedProject startTargets(const Table& table, std::span<const std::string> targets, const ColumnChoices& columns,
                            const std::string& source, const SearchOptions& options) {
    if (targets.empty()) throw InputError("Choose at least one target.");
    if (targets.size() > 1 && !columns.errorBars.empty())
        throw InputError(
            "One column cannot hold the error bars of several targets. Name each target's own like y_err.");
    const auto indicesOf = [&](std::span<const std::string> names) {
        std::vector<int> indices;
        for (const std::string& name : names) indices.push_back(table.findColumn(name));
        return indices;
    };
    const std::vector<int> targetColumns = indicesOf(targets);
    const std::vector<int> inputColumns = indicesOf(columns.inputs);
    StartedProject started;
    for (std::size_t t = 0; t < targets.size(); ++t) {
        if (std::ranges::count(targetColumns, targetColumns[t]) > 1)
            throw InputError(fmt::format("The target {} is named twice.", inQuotes(targets[t])));
        ColumnChoices own = columns;
        own.target = targets[t];
        own.inputs.clear();
        for (std::size_t i = 0; i < inputColumns.size(); ++i)
            if (inputColumns[i] != targetColumns[t]) own.inputs.push_back(columns.inputs[i]);
        for (std::size_t other = 0; other < targets.size(); ++other)
            if (other != t && std::ranges::count(inputColumns, targetColumns[other]) == 0)
                own.ignored.push_back(table.columns[targetColumns[other]].name);
        TableProblem made = makeProblem(table, selectColumns(table, own));
        for (Note& note : made.notes)
            if (std::ranges::count(started.notes, note) == 0) started.notes.push_back(std::move(note));
        started.project.equations.push_back(
            startEquation(std::make_shared<const Problem>(std::move(made.problem)), source, options));
    }
    return started;
}

}  // namespace blockfit
