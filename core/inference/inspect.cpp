#include "core/inference/inspect.h"

#include "core/base/statistics.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/laws/catalogue.h"
#include "core/laws/course.h"
#include "core/structure/bict.h"
#include "core/structure/kriging.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

std::vector<double> blockShares(const Study& study, const Part& sum) {
    constexpr std::size_t rowsForShares = 5000;
    const Samples rows = study.rows(study.split().firstRows(rowsForShares), sum.variables);
    std::vector<double> shares;
    double length = 0;
    for (const Part& block : sum.children) {
        shares.push_back(block.expression.empty() ? 0 : spreadOf(evaluate(block.expression, rows.inputs, rows.rows())));
        length = std::hypot(length, shares.back());
    }
    if (length > 0)
        for (double& share : shares) share = std::pow(share / length, 2);
    return shares;
}

std::size_t fittedValueCount(const Model& model) {
    std::size_t count = 0;
    for (const Parameter& parameter : parametersOf(model.expression)) {
        const Node& node = model.expression[parameter.nodes.front()];
        if (node.byGroup.fitted())
            count += model.noise.populationOf(node.name) != nullptr ? 2 : node.byGroup.all().size();
        if (node.fitted) ++count;
    }
    return count;
}

std::optional<Law> lawOf(const Problem& problem, const Expression& formula) {
    if (!hasNamedParameters(formula)) return std::nullopt;
    std::optional<Law> law = Catalogue::with(problem.knowledge.ownLaws)->lawWrittenAs(formula);
    return law && !law->name.empty() ? law : std::nullopt;
}

std::string courseText(const Problem& problem, const Expression& formula) {
    const Expression curve = inTypicalGroup(formula);
    const std::vector<int> used = curve.variables();
    if (used.size() != 1 || !problem.inputs[used[0]].groups.empty()) return {};
    const Variable& input = problem.inputs[used[0]];
    // The groups may turn in different places, and the values of a column of dates are not the dates.
    const bool byGroup = hasGroupParameters(formula);
    const std::string text = CurveCourse(curve, input.min, input.max).text(!byGroup && !input.time);
    return text.empty() || !byGroup ? text : text + ", in a typical group";
}

PairTests pairTestsOnRows(const Study& study, const std::vector<int>& inputs, const std::stop_token& stop) {
    constexpr std::size_t rowsForSurrogate = 2400;
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    const Samples rows = study.problem().samples.select(study.split().firstRows(rowsForSurrogate));
    const std::optional<Surface> surrogate = krigingSurface(rows, budget);
    if (!surrogate) return {};
    return testPairsOn(*surrogate, rows.inputs, inputs, 1, [&] { return budget.spent(); });
}

}  // namespace blockfit
