#include "core/project/rate_rows.h"

#include <algorithm>

namespace blockfit {

void takeRates(ProjectSet& set, const TimeSeries& series, const Track& track, const SystemFit& fit) {
    const std::vector<double> path = likeliestPath(series, track, fit);
    if (path.empty())
        throw InputError("The log's numbers are too large or too small to integrate. Give them in other units.");
    for (std::size_t i = 0; i < set.members.size(); ++i) {
        Project& member = set.members[i];
        Problem problem{member.problem->inputs, member.problem->target, rateSamples(series, track, fit, path, i)};
        problem.knowledge = member.problem->knowledge;
        const auto setRange = [](Variable& variable, const std::vector<double>& values) {
            variable.min = std::ranges::min(values);
            variable.max = std::ranges::max(values);
        };
        for (std::size_t v = 0; v < problem.inputs.size(); ++v) setRange(problem.inputs[v], problem.samples.inputs[v]);
        setRange(problem.target, problem.samples.target);
        member.split = std::make_shared<const RowSplit>(splitRows(problem.samples.rows(), 0, member.options.seed));
        member.problem = std::make_shared<const Problem>(std::move(problem));
        member.remeasure();
    }
}

}  // namespace blockfit
