#include "core/dynamics/absolute_units.h"

#include "core/base/parallel.h"
#include "core/dynamics/assessment.h"
#include "core/form/convert.h"
#include "core/problem/unit_system.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The clock keeps its unit.
UnitSystem absoluteUnitsOfSeries(const Problem& series) {
    UnitSystem units;
    for (const Variable& input : series.inputs) units.inputs.push_back(toAbsoluteScale(input));
    return units;
}

/// The same for the variables and the rate of one state's equation.
UnitSystem absoluteUnitsOfEquation(const SystemProblem& problem, std::size_t state) {
    const SeriesRoles& roles = problem.roles;
    UnitSystem units = absoluteUnitsOfSeries(*problem.series);
    units.target = units.inputs[state].withoutShift();
    for (std::size_t i = 0; i < roles.states && roles.order == 2; ++i)
        units.inputs.insert(units.inputs.begin() + static_cast<std::ptrdiff_t>(roles.states + i),
                            units.inputs[i].withoutShift());
    if (roles.usesClock) units.inputs.emplace_back();
    return units;
}

std::vector<EquationRules> rulesInAbsoluteUnits(const SystemProblem& problem, std::span<const EquationRules> rules) {
    std::vector<EquationRules> converted(rules.begin(), rules.end());
    for (std::size_t i = 0; i < converted.size(); ++i) {
        const Problem& own = *problem.states[i].problem;
        Problem absolute = absoluteUnitsOfEquation(problem, i).converted(own);
        // A rate has its state's conversion, but not its dimension, which is all that the constraints ask of a unit.
        absolute.target.unit = own.target.unit;
        for (std::size_t v = 0; v < own.inputs.size(); ++v) absolute.inputs[v].unit = own.inputs[v].unit;
        converted[i].constraints = Constraints(absolute);
    }
    return converted;
}

/// Its likelihood is still that of the converted rows.
RankedSystem systemInOwnUnits(const SystemProblem& problem, RankedSystem system) {
    const std::size_t states = problem.states.size();
    SystemFit& fit = system.fit;
    for (std::size_t i = 0; i < states; ++i) {
        const StateProblem& state = problem.states[i];
        const UnitSystem units = absoluteUnitsOfEquation(problem, i);
        fit.equations[i] = units.inOwnUnits(fit.equations[i],
                                            state.problem->samples.select(state.split->firstRows(rowsForConverting)));
        if (!system.forms[i].empty()) system.forms[i] = toForm(fit.equations[i]);
        fit.noise[i].absolute /= units.target.scale();
        fit.noise[i].process /= units.target.scale();
        for (std::size_t v = i; v < fit.velocities.size(); v += states) fit.velocities[v] /= units.target.scale();
    }
    system.cost += natsForConverting;
    return system;
}

bool isExactSystem(const RankedSystem& system) {
    return std::ranges::all_of(system.fit.noise, [](const StateNoise& noise) { return noise == StateNoise(); });
}

}  // namespace

SystemSearchResult searchSystemInAnyUnits(const SystemProblem& problem, const TimeSeries& series, const TimeGrid& grid,
                                          double share, std::span<const EquationRules> rules, Budget& budget,
                                          const std::function<void(const RankedSystem&)>& onRound) {
    constexpr std::size_t finalists = 4;
    constexpr double shareOfTime = 0.45;
    const UnitSystem units = absoluteUnitsOfSeries(*problem.series);
    if (!units.changes()) return searchSystem(series, grid, rules, budget, onRound);

    const std::uint64_t mostEvaluations = rules.front().options.maxEvaluations;
    const TimeSeries absoluteSeries(units.converted(*problem.series), problem.roles);
    const TimeGrid absoluteGrid(absoluteSeries, mostSearchedRows, share);
    std::vector<EquationRules> absoluteRules = rulesInAbsoluteUnits(problem, rules);
    absoluteRules.front().options.maxEvaluations = (mostEvaluations + 1) / 2;
    Budget part(shareOfTime * budget.secondsLeft(), budget.stopToken());
    SystemSearchResult absolute =
        searchSystem(absoluteSeries, absoluteGrid, absoluteRules, part,
                     [&](const RankedSystem& best) { onRound(systemInOwnUnits(problem, best)); });
    budget.charge(part.evaluations());
    std::vector<RankedSystem>& found = absolute.systems;
    found.resize(std::min(found.size(), finalists));
    found.front() = withRoundNumbers(absoluteSeries, absoluteGrid, found.front(), absoluteRules, budget);
    // The likelihoods of two searches compare only on the same rows.
    parallelFor(found.size(), [&](std::size_t i) {
        found[i] = systemInOwnUnits(problem, std::move(found[i]));
        found[i].fit = refittedOn(series, grid, std::move(found[i].fit), budget);
    });
    std::erase_if(found, [](const RankedSystem& system) { return !std::isfinite(system.length()); });
    std::ranges::stable_sort(found, &RankedSystem::isBetterThan);

    // Once a system is exact, only a plainer one could win, and that would be found sooner.
    std::vector<EquationRules> ownRules(rules.begin(), rules.end());
    const bool solved = !found.empty() && isExactSystem(found.front());
    if (const std::uint64_t enough = 2 * budget.evaluations(); solved)
        ownRules.front().options.maxEvaluations = mostEvaluations == 0 ? enough : std::min(enough, mostEvaluations);
    SystemSearchResult result = searchSystem(series, grid, ownRules, budget, [&](const RankedSystem& best) {
        onRound(found.empty() || best.isBetterThan(found.front()) ? best : found.front());
    });
    if (result.stopReason != StopReason::Stopped && !found.empty() &&
        (solved || found.front().isBetterThan(result.systems.front())))
        result.stopReason = absolute.stopReason;
    std::ranges::move(found, std::back_inserter(result.systems));
    std::ranges::stable_sort(result.systems, &RankedSystem::isBetterThan);
    return result;
}

bool holdsConversions(const SystemProblem& problem, const Rates& equations) {
    for (std::size_t i = 0; i < equations.size(); ++i)
        if (absoluteUnitsOfEquation(problem, i).isSpeltIn(equations[i])) return true;
    return false;
}

}  // namespace blockfit
