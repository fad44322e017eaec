#include "core/export/raw_arguments.h"

#include "core/formula/symbols.h"
#include "core/table/recipe_steps.h"

#include <algorithm>
#include <map>

namespace blockfit {

bool RawArguments::isDerived(int input) const {
    return std::ranges::none_of(arguments, [input](const Argument& argument) { return argument.input == input; });
}

RawArguments rawArgumentsOf(const Problem& problem) {
    const std::vector<TracedColumn> traced = tracedColumns(problem.recipe);
    std::vector<int> columnOfInput;
    std::map<int, RawArguments::Argument> byColumn;
    for (int i = 0; i < std::ssize(problem.inputs); ++i) {
        const Variable& input = problem.inputs[i];
        const auto found = std::ranges::find(traced, input.name, &TracedColumn::name);
        // A group is given by its label, even if that was computed, or a formula takes it as a number too.
        const bool isTraced = found != traced.end() && input.groups.empty();
        const int column = columnOfInput.emplace_back(isTraced ? found - traced.begin() : std::ssize(traced) + i);
        if (!isTraced || found->formula == Expression::variable(column)) {
            byColumn[column] = {input, i};
            continue;
        }
        for (const int index : found->formula.variables()) {
            const TracedColumn& source = traced[index];
            byColumn.try_emplace(index, RawArguments::Argument{{.name = source.name,
                                                                .symbol = makeSymbols(std::array{source.name})[0],
                                                                .time = source.time}});
        }
    }
    RawArguments raw;
    std::vector<int> places(traced.size() + problem.inputs.size());
    for (const auto& [column, argument] : byColumn) {
        places[column] = static_cast<int>(raw.arguments.size());
        raw.arguments.push_back(argument);
    }
    for (const int column : columnOfInput)
        raw.inputs.push_back(byColumn.contains(column) ? Expression::variable(places[column])
                                                       : traced[column].formula.renumbered(places));
    return raw;
}

}  // namespace blockfit
