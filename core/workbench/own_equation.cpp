#include "core/workbench/own_equation.h"

#include "core/steering/adoption.h"
#include "core/view/wording.h"
#include "core/workbench/fit_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace blockfit {
namespace {

std::string withoutSpaces(std::string text) {
    std::erase(text, ' ');
    return text;
}

/// The left side as a formula in the target, which is variable 0. Empty if it is none.
Expression sideInTarget(std::string_view side, const Variable& target) {
    try {
        const Expression formula = parseExpression(side, {{&target.symbol, 1}, {&target.name, 1}});
        return formula.variables().empty() ? Expression() : formula;
    } catch (const InputError&) {
        return {};
    }
}

/// The project whose target a left side asks for.
Project projectForSide(Project project, const std::shared_ptr<const Problem>& original, const std::string& side,
                       const std::string& text) {
    const Variable& present = project.problem->target;
    if (side.empty() || withoutSpaces(side) == withoutSpaces(present.name)) return project;
    const Expression formula = sideInTarget(side, original->target);
    if (formula.empty()) {
        const auto isNamed = [&](const Variable& input) { return input.name == side || input.symbol == side; };
        // A saved project of log(y) no longer has y, and a bare y must not pass for a label of it.
        const bool untransformed = isEquationSide(present.name) && present.name.find(side) != std::string::npos;
        if (isEquationSide(side) || untransformed || std::ranges::any_of(original->inputs, isNamed))
            throw InputError(fmt::format("The left side must be the target, {0}, or a function of it alone, as in "
                                         "log({0}). Another target can be chosen on the Data page.",
                                         original->target.symbol));
        return project;
    }
    if (present.name != original->target.name)
        project = startProject(original, project.source, project.options, project.formula);
    return formula.root() == 0 ? project : planFit(project, text).project;
}

void setKnowledge(Project& project, const Knowledge& knowledge) {
    if (knowledge != project.problem->knowledge)
        project.problem = std::make_shared<const Problem>(withKnowledge(*project.problem, knowledge));
}

}  // namespace

OwnFit withOwnEquation(Project project, const std::shared_ptr<const Problem>& original, const OwnEquation& equation,
                       const std::stop_token& stop) {
    const ParsedFormula parsed = parseFormula(equation.text, {original->symbols(), inputNames(*original)});
    project = projectForSide(std::move(project), original, parsed.leftSide, equation.text);
    Knowledge known = project.problem->knowledge;
    std::vector<ParameterRange> ofOtherModels = std::exchange(known.parameters, equation.ranges);
    std::erase_if(ofOtherModels,
                  [&](const ParameterRange& bound) { return std::ranges::count(parsed.parameters, bound.name) > 0; });
    known.shared = equation.shared;
    known.byGroup = equation.byGroup;
    known.random = equation.random;
    known.errors = equation.errors;
    setKnowledge(project, known);
    OwnFit own =
        withOwnFormula(std::move(project), withoutLeftSide(equation.text, parsed.leftSide), equation.starts, stop);
    known.parameters.insert(known.parameters.end(), ofOtherModels.begin(), ofOtherModels.end());
    setKnowledge(own.project, known);
    own.project = withBetterRecommended(std::move(own.project));
    return own;
}

Project withEarlierFormulas(Project project, const Project& earlier) {
    if (!earlier.summary.front.empty() || earlier.problem->target != project.problem->target) return project;
    for (const Model& model : earlier.ownModels)
        project.ownModels.push_back(
            Study(project.problem, project.split, model).measured(model.expression, model.source));
    return project;
}

}  // namespace blockfit
