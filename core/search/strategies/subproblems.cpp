#include "core/search/strategies/subproblems.h"

#include "core/formula/evaluator.h"
#include "core/problem/table_problem.h"
#include "core/search/discover.h"
#include "core/search/verdict.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

void SubproblemSearch::step(std::uint64_t effort) {
    const double before = archive().best().length();
    search(effort);
    ++m_steps;
    m_idleSteps = archive().best().length() < before - 1 ? 0 : m_idleSteps + 1;
}

bool SubproblemSearch::hasStood() const {
    constexpr int stepsToRuleOutRivals = 2;
    return m_idleSteps >= stepsToRuleOutRivals;
}

bool SubproblemSearch::hasConverged() const {
    const Ranked& best = archive().best();
    if (m_steps > 0 && isPlainAndExact(best)) return true;
    return hasStood() && best.unmet == 0 && (best.noise.exact || hasEarnedVerdict(archive()));
}

std::vector<Expression> SubproblemSearch::formulasFor(const Problem& problem, std::uint64_t effort) {
    constexpr std::size_t mostFormulas = 8;
    constexpr double shareOfTime = 0.9;
    Budget& budget = m_run.budget();
    SearchOptions options = m_run.options().part(1, 0, budget.evaluations()).cappedAt(effort);
    options.seconds = shareOfTime * budget.secondsLeft();
    options.seed = m_random.bits();
    options.heldOutShare = 0;
    if (m_run.mustStop() || options.seconds <= 0 || problem.samples.rows() < minimumRows || problem.inputs.empty())
        return {};
    options.outerEvaluations = budget.evaluationsLeft();
    const Summary summary = searchOnce(problem, options, budget.stopToken());
    budget.charge(summary.evaluations);
    std::vector<Expression> formulas = bestFirst(summary);
    formulas.resize(std::min(formulas.size(), mostFormulas));
    return formulas;
}

Problem SubproblemSearch::problemIn(std::span<const Expression> variables, const Expression& scale) const {
    const Samples& seen = m_run.samples();
    Samples all{.target = seen.target, .weights = seen.weights};
    all.weights.resize(seen.rows(), 1.0);
    for (const Expression& variable : variables) all.inputs.push_back(evaluate(variable, seen.inputs, seen.rows()));
    const std::vector<double> sizes = evaluate(scale, seen.inputs, seen.rows());
    std::vector<std::uint32_t> defined;
    for (std::uint32_t row = 0; row < seen.rows(); ++row) {
        all.target[row] /= sizes[row];
        all.weights[row] *= std::abs(sizes[row]);
        const auto isFinite = [row](const std::vector<double>& column) { return std::isfinite(column[row]); };
        if (isFinite(all.target) && std::isnormal(all.weights[row]) && std::ranges::all_of(all.inputs, isFinite))
            defined.push_back(row);
    }
    Problem problem{.samples = all.select(defined)};
    if (defined.empty()) return problem;
    const auto variableFor = [](const std::string& name, const std::vector<double>& values) {
        return Variable{name, name, std::ranges::min(values), std::ranges::max(values)};
    };
    problem.target = variableFor("y", problem.samples.target);
    for (const std::vector<double>& column : problem.samples.inputs)
        problem.inputs.push_back(variableFor("u" + std::to_string(problem.inputs.size()), column));
    return problem;
}

}  // namespace blockfit
