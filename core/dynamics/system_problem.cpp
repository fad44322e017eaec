#include "core/dynamics/system_problem.h"

#include "core/base/input_error.h"
#include "core/dynamics/assessment.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

Model StateProblem::measured(Expression rate, Source source) const {
    Model model = measureModel(std::move(rate), problem->samples, *split, std::move(source));
    if (std::isfinite(model.overall().rmse)) model.noise.absolute = model.overall().rmse;
    return model;
}

void SystemProblem::estimateRates(const TimeSeries& timeSeries, const TimeGrid& grid, const SystemFit& fit) {
    const std::vector<double> path = smoothedPath(timeSeries, grid, fit);
    if (path.empty())
        throw InputError("The log's numbers are too large or too small to integrate. Give them in other units.");
    const auto setRange = [](Variable& variable, const std::vector<double>& values) {
        variable.min = std::ranges::min(values);
        variable.max = std::ranges::max(values);
    };
    for (std::size_t i = 0; i < states.size(); ++i) {
        StateProblem& state = states[i];
        Problem problem{state.problem->inputs, state.problem->target, rateSamples(timeSeries, grid, fit, path, i)};
        problem.knowledge = state.problem->knowledge;
        for (std::size_t v = 0; v < problem.inputs.size(); ++v) setRange(problem.inputs[v], problem.samples.inputs[v]);
        setRange(problem.target, problem.samples.target);
        state.split = std::make_shared<const RowSplit>(splitRows(problem.samples.rows(), 0, state.options.seed));
        state.problem = std::make_shared<const Problem>(std::move(problem));
    }
}

}  // namespace blockfit
