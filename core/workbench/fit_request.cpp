#include "core/workbench/fit_request.h"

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

/// The equation whose target a left side asks for.
Equation projectForSide(Equation equation, const std::shared_ptr<const Problem>& original, const std::string& side,
                        const std::string& text) {
    const Variable& present = equation.problem->target;
    if (side.empty() || withoutSpaces(side) == withoutSpaces(present.name)) return equation;
    const Expression formula = sideInTarget(side, original->target);
    if (formula.empty()) {
        const auto isNamed = [&](const Variable& input) { return input.name == side || input.symbol == side; };
        // A saved project of log(y) no longer has y, and a bare y must not pass for a label of it.
        const bool untransformed = isEquationSide(present.name) && present.name.find(side) != std::string::npos;
        if (isEquationSide(side) || untransformed || std::ranges::any_of(original->inputs, isNamed))
            throw InputError(fmt::format("The left side must be the target, {0}, or a function of it alone, as in "
                                         "log({0}). Another target can be chosen on the Data page.",
                                         original->target.symbol));
        return equation;
    }
    if (present.name != original->target.name)
        equation = startEquation(original, equation.source, equation.options, equation.formula);
    return formula.root() == 0 ? equation : planFit(equation, text).equation;
}

}  // namespace

OwnFit withRequestedFit(Equation equation, const std::shared_ptr<const Problem>& original, const FitRequest& request,
                        const std::stop_token& stop) {
    const ParsedFormula parsed = parseFormula(request.text, {original->symbols(), inputNames(*original)});
    equation = projectForSide(std::move(equation), original, parsed.leftSide, request.text);
    Knowledge known = equation.problem->knowledge;
    std::vector<ParameterRange> ofOtherModels = std::exchange(known.parameters, request.ranges);
    std::erase_if(ofOtherModels,
                  [&](const ParameterRange& bound) { return std::ranges::count(parsed.parameters, bound.name) > 0; });
    known.shared = request.shared;
    known.byGroup = request.byGroup;
    known.random = request.random;
    known.errors = request.errors;
    equation.setKnowledge(known);
    OwnFit own =
        withOwnFormula(std::move(equation), withoutLeftSide(request.text, parsed.leftSide), request.starts, stop);
    known.parameters.insert(known.parameters.end(), ofOtherModels.begin(), ofOtherModels.end());
    own.equation.setKnowledge(known);
    own.equation = withBetterRecommended(std::move(own.equation));
    return own;
}

}  // namespace blockfit
