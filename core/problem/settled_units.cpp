#include "core/problem/settled_units.h"

#include "core/base/code_points.h"
#include "core/units/column_units.h"

#include <fmt/format.h>
#include <unordered_map>

namespace blockfit {

void settleUnits(Problem& problem, const Table& table, Notes& notes) {
    const std::vector<std::string> names = table.names();
    std::vector<std::string> written;
    written.reserve(names.size());
    for (const Column& column : table.columns) written.push_back(unitOf(column));
    const std::vector<std::string> meant = unitsMeant(names, written);
    std::unordered_map<std::string_view, std::string_view> changed;
    for (std::size_t i = 0; i < names.size(); ++i)
        if (meant[i] != written[i]) changed.emplace(names[i], meant[i]);
    const auto settle = [&](Variable& variable) {
        const auto found = changed.find(variable.name);
        if (found == changed.end() || variable.time) return;
        const std::string_view unit = found->second;
        const char* otherwise = !unit.empty() ? "coulomb or farad" : variable.unit == "min" ? "minute" : "inch";
        notes.push_back(fmt::format("The {} of {} was taken as {}. If it is not, write out {}.",
                                    inQuotes(variable.unit), inQuotes(variable.name), unit.empty() ? "a label" : unit,
                                    otherwise));
        variable.unit = unit;
    };
    for (Variable& input : problem.inputs) settle(input);
    settle(problem.target);
}

}  // namespace blockfit
