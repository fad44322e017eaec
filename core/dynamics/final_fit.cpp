#include "core/dynamics/final_fit.h"

#include "core/base/input_error.h"
#include "core/dynamics/noise_fit.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Nothing if the system cannot be integrated.
std::optional<SystemReport> finalFit(SystemProblem& problem, const TimeSeries& series, const SystemFit& start,
                                     std::size_t mostRows, ErrorBasis basis, Budget& budget) {
    const double share = 1 - problem.states.front().options.heldOutShare;
    const TimeGrid grid(series, mostRows);
    const SystemFit fit = refittedOn(series, grid, start, budget);
    if (smoothedPath(series, grid, fit).empty()) return std::nullopt;
    SystemReport report = assess(series, grid, fit);
    problem.estimateRates(series, grid, fit);
    if (share == 1) return report;
    const TimeGrid leading(series, mostRows, share);
    const SystemFit early = refittedOn(series, leading, start, budget);
    // A fit that was cut short stays near a start that has seen the last rows, so its forecast would leak.
    if (budget.spent() && basis != ErrorBasis::HeldOut) return report;
    const std::vector<Errors> errors = forecastErrors(series, leading, early, share);
    for (std::size_t i = 0; i < errors.size(); ++i)
        if (errors[i].rows > 0) report.states[i].forecast = {basis, errors[i]};
    return report;
}

}  // namespace

std::size_t rowsForConstants(const TimeSeries& series, double seconds, bool precise) {
    const double rowsInASecond = precise ? 4000 : 15'000;  // a finer tolerance takes more steps
    constexpr double most = 30'000;
    const auto size = static_cast<double>(series.dimensions() + 1);
    return std::max(mostSearchedRows,
                    static_cast<std::size_t>(std::min(most, rowsInASecond * seconds / (size * size))));
}

SystemReport finalFitOfBest(SystemProblem& problem, const TimeSeries& series, std::vector<RankedSystem>& systems,
                            std::span<const EquationRules> rules, std::size_t mostRows, bool heldOut, Budget& budget) {
    constexpr std::size_t mostTried = 4;
    for (std::size_t tried = 0; !systems.empty(); ++tried) {
        // Once the held-out rows have rejected a system, they have taken part in model selection.
        const ErrorBasis basis = heldOut && tried == 0 ? ErrorBasis::HeldOut : ErrorBasis::Constants;
        const std::optional<SystemReport> report =
            finalFit(problem, series, systems.front().fit, mostRows, basis, budget);
        if (report && std::ranges::equal(rules, report->equations, &EquationRules::admits)) return *report;
        systems.erase(systems.begin(),
                      tried < mostTried || systems.size() == 1 ? systems.begin() + 1 : systems.end() - 1);
    }
    throw InputError("No equations were found that can be integrated and that meet the constraints.");
}

SystemReport refitSystem(SystemProblem& problem, Rates equations) {
    const TimeSeries series(*problem.series, problem.roles);
    const TimeGrid grid(series, mostSearchedRows);
    SystemFit start = withInflatedNoise(grid, interpolatingSystem(series, grid));
    start.equations = std::move(equations);
    const double seconds = problem.states.front().options.seconds;
    Budget budget(seconds);
    std::optional<SystemReport> report =
        finalFit(problem, series, start, rowsForConstants(series, seconds, true), ErrorBasis::Constants, budget);
    if (!report)
        throw InputError(
            "The equations cannot be integrated from row to row: they blow up, are undefined, or are too stiff.");
    return std::move(*report);
}

}  // namespace blockfit
