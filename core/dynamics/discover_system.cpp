#include "core/dynamics/discover_system.h"

#include "core/base/input_error.h"
#include "core/base/parallel.h"
#include "core/dynamics/absolute_units.h"
#include "core/dynamics/final_fit.h"
#include "core/dynamics/noise_fit.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"
#include "core/problem/variable_names.h"
#include "core/score/front.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// A state's relative one-step error, which the search lowers.
double stepError(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit, std::size_t state) {
    return stepDeviation(grid, fit.noise[state], state) / series.scales[state];
}

/// Each state's best equation so far, with the history of its error.
class LiveSystem {
public:
    LiveSystem(const SystemProblem& problem, const TimeSeries& series, const TimeGrid& grid, const Budget& budget)
        : m_problem(problem), m_series(series), m_grid(grid), m_budget(budget), m_traces(series.states()) {}

    void show(const RankedSystem& best, const EquationProgressHandler& onProgress) {
        constexpr double shortestPause = 1.0 / 30;
        const double now = m_budget.elapsed();
        for (std::size_t i = 0; i < m_traces.size(); ++i) {
            const double error = stepError(m_series, m_grid, best.fit, i);
            if (m_traces[i].empty() || m_traces[i].back().error != error) m_traces[i].push_back({now, error});
        }
        if (!onProgress || now < m_nextShown) return;
        m_nextShown = now + shortestPause;
        for (std::size_t i = 0; i < m_traces.size(); ++i) {
            const Expression& equation = best.fit.equations[i];
            onProgress(i, {Phase::Modelling,
                           now,
                           m_budget.evaluations(),
                           decompose(equation),
                           factorsOf(equation, i, FactorState::Searching),
                           {m_problem.states[i].measured(equation, Source::SystemSearch)}});
        }
    }

    /// An equation is searched as a whole, so its factors share one history.
    [[nodiscard]] std::vector<FactorReport> factorsOf(const Expression& equation, std::size_t state,
                                                      FactorState how) const {
        std::vector<FactorReport> reports;
        for (const Part& block : decompose(equation).children)
            for (const Part& factor : block.children)
                if (std::ranges::count(reports, factor.variables, &FactorReport::variables) == 0)
                    reports.push_back({factor.variables, how, Source::SystemSearch, m_traces[state]});
        if (reports.empty())
            reports.push_back({{}, how, Source::SystemSearch, m_traces[state]});  // a constant has no factor
        return reports;
    }

private:
    const SystemProblem& m_problem;
    const TimeSeries& m_series;
    const TimeGrid& m_grid;
    const Budget& m_budget;
    std::vector<std::vector<TracePoint>> m_traces;
    double m_nextShown = 0;
};

/// A longer series can tell apart systems that the search's rows could not.
void rankAgain(std::vector<RankedSystem>& systems, const TimeSeries& series, const TimeGrid& grid, Budget& budget) {
    constexpr std::size_t finalists = 4;
    std::vector<RankedSystem> ranked(systems.begin(),
                                     systems.begin() + std::min<std::ptrdiff_t>(finalists, std::ssize(systems)));
    parallelFor(ranked.size(), [&](std::size_t i) {
        if (i > 0 && budget.spent()) {
            ranked[i].fit.nats = std::numeric_limits<double>::infinity();
            return;
        }
        ranked[i].fit = refittedOn(series, grid, ranked[i].fit, budget);
        // As in the BIC, each constant costs half the logarithm of the number of rows.
        const double surcharge = std::log(static_cast<double>(grid.size()) / mostSearchedRows) / 2;
        for (const Form& form : ranked[i].forms) ranked[i].cost += std::max(surcharge, 0.0) * freeNumbersOf(form);
    });
    std::erase_if(ranked, [](const RankedSystem& system) { return !std::isfinite(system.length()); });
    std::ranges::stable_sort(ranked, &RankedSystem::isBetterThan);
    if (!ranked.empty()) systems = std::move(ranked);
}

/// The Pareto front of one state's equations, by size and likelihood, with the chosen one recommended.
Summary frontOf(const StateProblem& own, std::size_t state, const Expression& chosen,
                std::span<const RankedSystem> systems) {
    Front<Expression> front;
    for (const RankedSystem& system : systems)
        if (system.isSound())
            front.offer(system.fit.equations[state], system.fit.equations[state].size(), system.fit.nats);
    std::vector<Expression> equations = front.items();
    std::erase_if(equations, [&](const Expression& other) {
        return other.size() == chosen.size() || sameShape(other, systems.front().fit.equations[state]);
    });
    const auto place = std::ranges::lower_bound(equations, chosen.size(), {}, &Expression::size);
    Summary summary;
    summary.recommended = place - equations.begin();
    equations.insert(place, chosen);
    for (Expression& equation : equations)
        summary.front.push_back(own.measured(std::move(equation), Source::SystemSearch));
    const std::vector<int> used = chosen.variables();
    for (int v = 0; v < std::ssize(own.problem->inputs); ++v)
        if (!std::ranges::binary_search(used, v)) summary.idleInputs.push_back(v);
    return summary;
}

/// Names the best other equation of a state, if the odds against it are under 20 to 1.
std::string rivalSentence(const StateProblem& own, std::size_t state, std::span<const RankedSystem> systems) {
    constexpr double closeBehind = 3;
    constexpr int digits = 4;
    for (const RankedSystem& other : systems) {
        if (!other.isSound() || other.length() > systems.front().length() + closeBehind) break;
        if (shapeHash(other.forms[state]) == shapeHash(systems.front().forms[state])) continue;
        return fmt::format("The rows fit {} = {} about as well.", own.problem->target.name,
                           toText(other.fit.equations[state], formulaNames(*own.problem), {Dialect::Readable, digits}));
    }
    return {};
}

/// The posterior probability, among the systems that were tried, that a state's rate has its shape in the first.
std::optional<double> probabilityOfRate(std::size_t state, std::span<const RankedSystem> systems) {
    if (!systems.front().isSound() || !std::isfinite(systems.front().length())) return std::nullopt;
    double same = 0;
    double all = 0;
    for (const RankedSystem& system : systems) {
        const double odds = system.isSound() ? std::exp(systems.front().length() - system.length()) : 0;
        same += shapeHash(system.forms[state]) == shapeHash(systems.front().forms[state]) ? odds : 0;
        all += odds;
    }
    return same / all;
}

DiscoveredSystem searchAndFit(SystemProblem problem, const std::stop_token& stop,
                              const EquationProgressHandler& onProgress) {
    const SearchOptions options = problem.states.front().options;
    Budget budget(options.seconds, stop);
    const TimeSeries series(*problem.series, problem.roles);
    std::vector<EquationRules> rules;
    for (const StateProblem& state : problem.states) {
        const Knowledge& known = state.problem->knowledge;
        if (!known.partial.empty() || !known.guesses.empty() || known.errors != ErrorKind::Guess)
            throw InputError("The search of a system takes constraints and templates, but no partial formula, guess or "
                             "kind of errors.");
        rules.push_back({state.options, Gate(state.options.functions), Constraints(*state.problem)});
    }
    constexpr double fewestHeldOut = 200;  // a shorter series needs all its rows to choose the equations
    const bool holdsOut = options.heldOutShare * static_cast<double>(series.rows()) >= fewestHeldOut;
    const double share = holdsOut ? 1 - options.heldOutShare : 1;
    const bool isLong = series.times() > mostSearchedRows;
    const TimeGrid grid(series, mostSearchedRows, share);
    LiveSystem live(problem, series, grid, budget);
    constexpr double searchingIfLong = 0.6;
    constexpr double searchingIfShort = 0.95;
    constexpr double rankingIfLong = 0.75;
    budget.setSeconds(options.seconds * (isLong ? searchingIfLong : searchingIfShort));
    auto [systems, stopReason] = searchSystemInAnyUnits(problem, series, grid, share, rules, budget,
                                                        [&](const RankedSystem& best) { live.show(best, onProgress); });
    const double searchSeconds = budget.elapsed();

    const std::vector<RankedSystem> everything = systems;
    constexpr double fine = 1e-4;
    bool precise = false;
    for (std::size_t i = 0; i < series.states(); ++i)
        precise = precise || stepError(series, grid, systems.front().fit, i) < fine;
    const std::size_t mostRows =
        stop.stop_requested() ? mostSearchedRows : rowsForConstants(series, options.seconds, precise);
    const TimeGrid longer(series, mostRows, share);
    budget.setSeconds(options.seconds * rankingIfLong);
    if (isLong) rankAgain(systems, series, longer, budget);
    // The last fits go on after a stop, and a moment past a very short limit, since the verdict needs them.
    constexpr double moment = 0.3;
    constexpr double afterAStop = 1;
    Budget finishing(stop.stop_requested() ? afterAStop : std::max(options.seconds - budget.elapsed(), moment));
    if (systems.front().fit.velocities.size() == longer.startingVelocities().size() &&
        !holdsConversions(problem, systems.front().fit.equations))
        systems.front() = withRoundNumbers(series, longer, systems.front(), rules, finishing);
    systems.push_back({interpolatingSystem(series, grid), std::vector<Form>(series.states())});
    SystemReport report = finalFitOfBest(problem, series, systems, rules, mostRows, holdsOut, finishing);

    std::vector<Summary> summaries;
    for (std::size_t i = 0; i < problem.states.size(); ++i) {
        const StateProblem& state = problem.states[i];
        Summary& summary = summaries.emplace_back(frontOf(state, i, report.equations[i], everything));
        summary.finding = report.states[i].finding;
        summary.grounds =
            "That was judged by integrating the whole system. This equation's own rows are estimated rates.";
        summary.probability = probabilityOfRate(i, systems);
        summary.stopReason = stopReason;
        summary.factors = live.factorsOf(
            report.equations[i], i, summary.finding == Finding::Exact ? FactorState::Exact : FactorState::Approximate);
        if (std::string rival = rivalSentence(state, i, systems); !rival.empty())
            summary.notes.push_back(std::move(rival));
        summary.seconds = {
            .model = searchSeconds, .assemble = budget.elapsed() - searchSeconds, .total = budget.elapsed()};
        summary.evaluations = budget.evaluations();
    }
    return {std::move(problem), std::move(summaries), std::move(report)};
}

}  // namespace

DiscoveredSystem discoverSystem(const SystemProblem& problem, const std::stop_token& stop,
                                const EquationProgressHandler& onProgress) {
    for (const StateProblem& state : problem.states)
        if (const auto fault = state.options.firstProblem()) throw InputError(*fault);
    DiscoveredSystem found;
    withThreads(problem.states.front().options.threads, [&] { found = searchAndFit(problem, stop, onProgress); });
    return found;
}

}  // namespace blockfit
