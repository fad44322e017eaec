#include "core/score/sharing.h"

#include "core/fit/likelihood/fit.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"

#include <algorithm>

namespace blockfit {
namespace {

Ranked rankedAfterFit(const Expression& formula, const Objective& objective, Budget& budget) {
    const FitOptions options{.maxIterations = 25,
                             .tolerance = 1e-4,
                             .budget = &budget,
                             .ranges = objective.assumptions().constraints.parameterRanges()};
    return objective.ranked(fitLeastSquares(formula, objective.samples(), options).expression);
}

/// Applies the user's choices, and lists the parameters that are left open.
std::pair<Expression, std::vector<ParameterName>> withOverrules(const Expression& formula, const Problem& problem) {
    Expression result = withAllNamed(formula, problem.symbols());
    std::vector<ParameterName> open;
    for (const Parameter& parameter : parametersOf(result)) {
        const Node node = *std::ranges::find(result.nodes(), ParameterName(parameter.name), &Node::name);
        if (!node.fitted && !node.byGroup.fitted()) continue;
        const bool byGroup = std::ranges::count(problem.knowledge.byGroup, parameter.name) > 0 ||
                             std::ranges::count(problem.knowledge.random, parameter.name) > 0;
        if (byGroup || std::ranges::count(problem.knowledge.shared, parameter.name) > 0)
            result = withSharing(result, node.name, !byGroup, problem);
        else
            open.push_back(node.name);
    }
    return {std::move(result), std::move(open)};
}

}  // namespace

Expression withSharing(const Expression& formula, ParameterName name, bool shared, const Problem& problem) {
    const auto node = std::ranges::find(formula.nodes(), name, &Node::name);
    const std::optional<int> group = problem.groupInput();
    if (!group || node == formula.nodes().end() || shared == (node->op == Op::Constant)) return formula;
    if (shared) return withParameter(formula, name, node->value, true);
    return withGroupValues(formula, name, *group, std::vector(problem.inputs[*group].groups.size(), node->value));
}

Ranked withAllByGroup(const Expression& formula, const Objective& objective, const Problem& known, Budget& budget) {
    auto [start, open] = withOverrules(formula, known);
    for (const ParameterName name : open) start = withSharing(start, name, false, known);
    return rankedAfterFit(start, objective, budget);
}

Ranked withSharingChosen(const Expression& formula, const Objective& objective, const Problem& known, Budget& budget) {
    const auto [start, open] = withOverrules(formula, known);
    Ranked best = rankedAfterFit(start, objective, budget);
    for (std::size_t turn = 0; turn < 2 * open.size() && !budget.spent(); ++turn) {
        const Expression present = best.expression;
        for (const ParameterName name : open) {
            const auto node = std::ranges::find(present.nodes(), name, &Node::name);
            Ranked trial =
                rankedAfterFit(withSharing(present, name, node->op == Op::ByGroup, known), objective, budget);
            if (trial.length() < best.length()) best = std::move(trial);
        }
        if (best.expression == present) break;
    }
    return best;
}

}  // namespace blockfit
