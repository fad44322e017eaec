#include "core/project/project.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"

#include <algorithm>
#include <fmt/format.h>

namespace blockfit {

std::vector<Expression> Project::formulas() const {
    std::vector<Expression> all;
    all.reserve(equations.size());
    for (const Equation& equation : equations) all.push_back(equation.model().expression);
    return all;
}

const SystemReport* Project::report() const {
    const bool current = dynamics && dynamics->report && std::ranges::all_of(equations, &Equation::hasModel) &&
                         dynamics->report->equations == formulas();
    return current ? &*dynamics->report : nullptr;
}

std::optional<Finding> Project::findingOf(std::size_t equation) const {
    if (const SystemReport* system = report()) return system->states[equation].finding;
    if (dynamics || !equations[equation].modelIsRecommended()) return std::nullopt;
    return equations[equation].summary.finding;
}

std::optional<Finding> Project::finding() const {
    std::vector<Finding> findings;
    for (std::size_t i = 0; i < equations.size(); ++i) {
        const std::optional<Finding> own = findingOf(i);
        if (!own) return std::nullopt;
        findings.push_back(*own);
    }
    return jointFinding(findings);
}

ExpectedError Project::expectedErrorOf(std::size_t equation) const {
    if (const SystemReport* system = report()) return system->states[equation].forecast;
    return dynamics ? ExpectedError() : equations[equation].model().expected;
}

const Variable& Project::subjectOf(std::size_t equation) const {
    return dynamics ? dynamics->series->inputs[equation] : equations[equation].problem->target;
}

std::size_t Project::equationNamed(std::string_view name) const {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < equations.size(); ++i) {
        if (subjectOf(i).name == name || subjectOf(i).symbol == name) return i;
        names.push_back(inQuotes(subjectOf(i).name));
    }
    throw InputError(fmt::format("The project has no model of {}, only of {}.", inQuotes(name), listText(names)));
}

std::span<const Variable> systemVariables(const Project& project) {
    return std::span(project.equations.front().problem->inputs)
        .first(project.equations.size() * project.dynamics->roles.order);
}

std::vector<Expression> firstOrderRates(const Project& project) {
    std::vector<Expression> rates;
    for (std::size_t v = project.equations.size(); v < systemVariables(project).size(); ++v)
        rates.push_back(Expression::variable(static_cast<int>(v)));
    std::ranges::move(project.formulas(), std::back_inserter(rates));
    return rates;
}

}  // namespace blockfit
