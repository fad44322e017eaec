#include "core/score/sharing.h"

#include "core/fit/likelihood/fit.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace blockfit {
namespace {

Ranked rankedAfterFit(const Expression& formula, const Objective& objective, const Problem& known, Budget& budget) {
    const FitOptions options{.maxIterations = 25,
                             .tolerance = 1e-4,
                             .budget = &budget,
                             .ranges = objective.assumptions().constraints.parameterRanges()};
    return objective.ranked(fitLeastSquares(formula, objective.samples(), options).expression, sourceOfSharing(known));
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

std::vector<bool> byGroupAmong(std::span<const ParameterName> names, const Expression& formula) {
    std::vector<bool> byGroup;
    for (const ParameterName name : names)
        byGroup.push_back(std::ranges::find(formula.nodes(), name, &Node::name)->op == Op::ByGroup);
    return byGroup;
}

}  // namespace

Source sourceOfSharing(const Problem& known) {
    return known.knowledge.partial.empty() ? Source::SharedShape : Source::PartialFormula;
}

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
    return rankedAfterFit(start, objective, known, budget);
}

Ranked withSharingChosen(const Expression& formula, const Objective& objective, const Problem& known, Budget& budget) {
    constexpr double closeBehind =
        3;  // nats; one parameter can stand in for another, so such a choice may lead further
    const auto [start, open] = withOverrules(formula, known);
    Ranked best = rankedAfterFit(start, objective, known, budget);
    std::multimap<double, Expression> unexplored{{best.length(), best.expression}};
    std::set<std::vector<bool>> tried{byGroupAmong(open, start)};
    for (std::size_t turn = 0; turn < 2 * open.size() && !unexplored.empty() && !budget.spent(); ++turn) {
        const auto present = unexplored.extract(unexplored.begin());
        if (present.key() > best.length() + closeBehind) break;
        const std::vector<bool> byGroup = byGroupAmong(open, present.mapped());
        for (std::size_t i = 0; i < open.size(); ++i) {
            const Expression changed = withSharing(present.mapped(), open[i], byGroup[i], known);
            if (!tried.insert(byGroupAmong(open, changed)).second) continue;
            Ranked trial = rankedAfterFit(changed, objective, known, budget);
            if (std::isfinite(trial.length())) unexplored.emplace(trial.length(), trial.expression);
            if (trial.length() < best.length()) best = std::move(trial);
        }
    }
    return best;
}

}  // namespace blockfit
