#include "core/workbench/own_equation.h"

#include "core/base/code_points.h"
#include "core/formula/symbols.h"
#include "core/workbench/after_steering.h"

#include "core/workbench/wording.h"
#include <algorithm>
#include <cmath>
#include <fmt/format.h>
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
Project projectForSide(Project project, const std::shared_ptr<const Problem>& original, const std::string& side) {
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
    return formula.root() == 0 ? project : withTransformedTarget(project, side);
}

/// Blanks the left side, so that a mistake is still pointed at where it was typed.
std::string rightSideInPlace(const std::string& text, const std::string& side) {
    if (side.empty()) return text;
    const std::size_t start = text.find(side);
    const std::size_t sign = text.find('=', start == std::string::npos ? 0 : start + side.size());
    if (sign == std::string::npos) return text;
    return std::string(toCodePoints(text.substr(0, sign + 1)).size(), ' ') + text.substr(sign + 1);
}

void setKnowledge(Project& project, const Knowledge& knowledge) {
    if (knowledge != project.problem->knowledge)
        project.problem = std::make_shared<const Problem>(withKnowledge(*project.problem, knowledge));
}

}  // namespace

Project withTransformedTarget(const Project& project, std::string_view leftSide) {
    constexpr std::size_t fewestRows = 3;
    Problem problem = *project.problem;
    const Expression side = sideInTarget(leftSide, problem.target);
    if (side.empty())
        throw InputError(inQuotes(leftSide) + " is no function of " + inQuotes(problem.target.name) + ".");
    if (!problem.samples.weights.empty())
        throw InputError(
            fmt::format("Error bars or weights of '{}' do not hold for {}.", problem.target.name, leftSide));
    if (problem.blackBox) throw InputError("Only a table's target can be transformed. Change the expression instead.");
    const auto transform = [&](Samples& samples) {
        std::vector<std::uint32_t> kept;
        if (samples.rows() == 0) return kept;
        samples.target = evaluate(side, {samples.target}, samples.rows());
        for (std::uint32_t row = 0; row < samples.rows(); ++row)
            if (std::isfinite(samples.target[row])) kept.push_back(row);
        samples = samples.select(kept);
        return kept;
    };
    transform(problem.incomplete);
    const std::vector<std::uint32_t> kept = transform(problem.samples);
    if (kept.size() < fewestRows) throw InputError(fmt::format("{} is undefined on too many rows.", leftSide));
    const auto keep = [&](std::vector<std::uint32_t>& byRow) {
        if (byRow.empty()) return;
        for (std::size_t i = 0; i < kept.size(); ++i) byRow[i] = byRow[kept[i]];
        byRow.resize(kept.size());
    };
    keep(problem.lines);
    for (Label& label : problem.labels) keep(label.codes);
    for (std::size_t i = 0; i < problem.inputs.size(); ++i) {
        const auto [least, most] = std::ranges::minmax(problem.samples.inputs[i]);
        if (problem.inputs[i].groups.empty())
            std::tie(problem.inputs[i].min, problem.inputs[i].max) = std::pair(least, most);
    }
    std::vector<std::string> names = problem.symbols();
    names.emplace_back(leftSide);
    const auto [least, most] = std::ranges::minmax(problem.samples.target);
    problem.target = {names.back(), makeSymbols(names).back(), least, most};
    problem.knowledge = {.parameters = problem.knowledge.parameters, .ownLaws = problem.knowledge.ownLaws};
    return startProject(std::make_shared<const Problem>(std::move(problem)), project.source, project.options);
}

OwnFit withOwnEquation(Project project, const std::shared_ptr<const Problem>& original, const OwnEquation& equation,
                       const std::stop_token& stop) {
    const ParsedFormula parsed = parseFormula(equation.text, {original->symbols(), inputNames(*original)});
    project = projectForSide(std::move(project), original, parsed.leftSide);
    Knowledge known = project.problem->knowledge;
    std::vector<ParameterRange> ofOtherModels = std::exchange(known.parameters, equation.ranges);
    std::erase_if(ofOtherModels,
                  [&](const ParameterRange& bound) { return std::ranges::count(parsed.parameters, bound.name) > 0; });
    known.shared = equation.shared;
    known.byGroup = equation.byGroup;
    known.errors = equation.errors;
    setKnowledge(project, known);
    OwnFit own =
        withOwnFormula(std::move(project), rightSideInPlace(equation.text, parsed.leftSide), equation.starts, stop);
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
