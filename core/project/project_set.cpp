#include "core/project/project_set.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"

#include <algorithm>
#include <fmt/format.h>

namespace blockfit {

Equations ProjectSet::equations() const {
    Equations all;
    for (const Project& member : members) all.push_back(member.model().expression);
    return all;
}

const SystemReport* ProjectSet::report() const {
    const bool current = dynamics && dynamics->report && std::ranges::all_of(members, &Project::hasModel) &&
                         dynamics->report->equations == equations();
    return current ? &*dynamics->report : nullptr;
}

const Variable& ProjectSet::subjectOf(std::size_t member) const {
    return dynamics ? dynamics->series->inputs[member] : members[member].problem->target;
}

std::size_t ProjectSet::memberNamed(std::string_view name) const {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < members.size(); ++i) {
        if (subjectOf(i).name == name || subjectOf(i).symbol == name) return i;
        names.push_back(inQuotes(subjectOf(i).name));
    }
    throw InputError(fmt::format("The project has no model of {}, only of {}.", inQuotes(name), listText(names)));
}

std::span<const Variable> systemVariables(const ProjectSet& set) {
    return std::span(set.members.front().problem->inputs).first(set.members.size() * set.dynamics->roles.order);
}

Equations firstOrderRates(const ProjectSet& set) {
    Equations rates;
    for (std::size_t v = set.members.size(); v < systemVariables(set).size(); ++v)
        rates.push_back(Expression::variable(static_cast<int>(v)));
    std::ranges::move(set.equations(), std::back_inserter(rates));
    return rates;
}

}  // namespace blockfit
