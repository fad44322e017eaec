#include "core/search/side_search.h"

#include "core/search/discover.h"

#include "core/problem/table_problem.h"
#include <algorithm>

namespace blockfit {

std::vector<Expression> SideSearch::formulasFor(const Problem& problem, std::uint64_t effort) {
    constexpr std::size_t mostFormulas = 8;
    constexpr double shareOfTime = 0.9;
    Budget& budget = m_run.budget();
    SearchOptions options = m_run.options();
    options.seconds = shareOfTime * budget.secondsLeft();
    options.seed = m_random.bits();
    options.heldOutShare = 0;
    if (m_run.mustStop() || options.seconds <= 0 || problem.samples.rows() < minimumRows || problem.inputs.empty())
        return {};
    options.maxEvaluations = std::max<std::uint64_t>(
        1, options.maxEvaluations == 0 ? effort : std::min(effort, options.maxEvaluations - budget.evaluations()));
    const Summary summary = searchOnce(problem, options, budget.stopToken());
    budget.charge(summary.evaluations);
    std::vector<Expression> formulas = bestFirst(summary);
    formulas.resize(std::min(formulas.size(), mostFormulas));
    return formulas;
}

}  // namespace blockfit
