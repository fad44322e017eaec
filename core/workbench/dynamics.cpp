#include "core/workbench/dynamics.h"

#include "core/base/parallel.h"
#include "core/dynamics/noise_fit.h"
#include "core/dynamics/system_search.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"
#include "core/project/rate_rows.h"
#include "core/score/front.h"
#include "core/view/wording.h"
#include "core/workbench/converted_dynamics.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

const char* const systemSource = "system search";

Model rateModel(const Project& member, Expression equation, std::string source = systemSource) {
    Model model = measureModel(std::move(equation), member.problem->samples, *member.split, std::move(source));
    if (std::isfinite(model.overall().rmse)) model.noise.absolute = model.overall().rmse;
    return model;
}

/// A state's error from row to row, over its size: what the search lowers.
double stepError(const TimeSeries& series, const Track& track, const SystemFit& fit, std::size_t state) {
    return stepDeviation(track, fit.noise[state], state) / series.scales[state];
}

/// Each state's best equation so far, with the history of its error.
class LiveSystem {
public:
    LiveSystem(const ProjectSet& set, const TimeSeries& series, const Track& track, const Budget& budget)
        : m_set(set), m_series(series), m_track(track), m_budget(budget), m_traces(series.states()) {}

    void show(const RankedSystem& best, const SetProgressHandler& onProgress) {
        constexpr double shortestPause = 1.0 / 30;
        const double now = m_budget.elapsed();
        for (std::size_t i = 0; i < m_traces.size(); ++i) {
            const double error = stepError(m_series, m_track, best.fit, i);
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
                           {rateModel(m_set.members[i], equation)}});
        }
    }

    /// An equation is searched as a whole, so its factors share one history.
    [[nodiscard]] std::vector<FactorReport> factorsOf(const Expression& equation, std::size_t state,
                                                      FactorState how) const {
        std::vector<FactorReport> reports;
        for (const Part& block : decompose(equation).children)
            for (const Part& factor : block.children)
                if (std::ranges::count(reports, factor.variables, &FactorReport::variables) == 0)
                    reports.push_back({factor.variables, how, systemSource, m_traces[state]});
        if (reports.empty()) reports.push_back({{}, how, systemSource, m_traces[state]});  // a constant has no factor
        return reports;
    }

private:
    const ProjectSet& m_set;
    const TimeSeries& m_series;
    const Track& m_track;
    const Budget& m_budget;
    std::vector<std::vector<TracePoint>> m_traces;
    double m_nextShown = 0;
};

/// As many as a few fits can get through in a third of the time.
std::size_t rowsForConstants(const TimeSeries& series, double seconds, bool precise) {
    const double rowsInASecond = precise ? 4000 : 15'000;  // a finer tolerance takes more steps
    constexpr double most = 30'000;
    const auto size = static_cast<double>(series.dimensions() + 1);
    return std::max(mostSearchedRows,
                    static_cast<std::size_t>(std::min(most, rowsInASecond * seconds / (size * size))));
}

/// Fits the constants to the leading rows, to forecast the rest, and then to all. Nothing if that cannot be integrated.
std::optional<SystemReport> concluded(ProjectSet& set, const TimeSeries& series, const SystemFit& start,
                                      std::size_t mostRows, ErrorBasis basis, Budget& budget) {
    const double share = 1 - set.members.front().options.heldOutShare;
    const Track track(series, mostRows);
    const SystemFit fit = refittedOn(series, track, start, budget);
    if (likeliestPath(series, track, fit).empty()) return std::nullopt;
    SystemReport report = assess(series, track, fit);
    takeRates(set, series, track, fit);
    if (share == 1) return report;
    const Track leading(series, mostRows, share);
    const SystemFit early = refittedOn(series, leading, start, budget);
    // A fit that was cut short may still hold what the last rows taught it.
    if (budget.spent() && basis != ErrorBasis::HeldOut) return report;
    const std::vector<Errors> errors = forecastErrors(series, leading, early, share);
    for (std::size_t i = 0; i < errors.size(); ++i)
        if (errors[i].rows > 0) report.states[i].forecast = {basis, errors[i]};
    return report;
}

/// Drops systems from the front of the list until one holds up on all the rows, and keeps to the rules there.
SystemReport concludedFirst(ProjectSet& set, const TimeSeries& series, std::vector<RankedSystem>& systems,
                            std::span<const EquationRules> rules, std::size_t mostRows, bool heldOut, Budget& budget) {
    constexpr std::size_t mostTried = 4;
    for (std::size_t tried = 0; !systems.empty(); ++tried) {
        // Once the held-out rows have turned a system down, they have had a say in the choice.
        const ErrorBasis basis = heldOut && tried == 0 ? ErrorBasis::HeldOut : ErrorBasis::Constants;
        const std::optional<SystemReport> report = concluded(set, series, systems.front().fit, mostRows, basis, budget);
        if (report && std::ranges::equal(rules, report->equations, &EquationRules::admits)) return *report;
        systems.erase(systems.begin(),
                      tried < mostTried || systems.size() == 1 ? systems.begin() + 1 : systems.end() - 1);
    }
    throw InputError("No equations were found that can be integrated and that meet the constraints.");
}

/// A longer log can part systems that the search's rows could not.
void rankAgain(std::vector<RankedSystem>& systems, const TimeSeries& series, const Track& track, Budget& budget) {
    constexpr std::size_t finalists = 4;
    std::vector<RankedSystem> ranked(systems.begin(),
                                     systems.begin() + std::min<std::ptrdiff_t>(finalists, std::ssize(systems)));
    parallelFor(ranked.size(), [&](std::size_t i) {
        if (i > 0 && budget.spent()) {
            ranked[i].fit.nats = std::numeric_limits<double>::infinity();
            return;
        }
        ranked[i].fit = refittedOn(series, track, ranked[i].fit, budget);
        // Each constant is known to more digits, which take longer to write down.
        const double surcharge = std::log(static_cast<double>(track.size()) / mostSearchedRows) / 2;
        for (const Form& form : ranked[i].forms) ranked[i].cost += std::max(surcharge, 0.0) * freeNumbersOf(form);
    });
    std::erase_if(ranked, [](const RankedSystem& system) { return !std::isfinite(system.length()); });
    std::ranges::stable_sort(ranked, &RankedSystem::isBetterThan);
    if (!ranked.empty()) systems = std::move(ranked);
}

void takeFront(Project& member, std::size_t state, const Expression& chosen, std::span<const RankedSystem> systems) {
    Front<Expression> front;
    for (const RankedSystem& system : systems)
        if (system.isSound())
            front.offer(system.fit.equations[state], system.fit.equations[state].size(), system.fit.nats);
    std::vector<Expression> equations = front.items();
    std::erase_if(equations, [&](const Expression& other) {
        return other.size() == chosen.size() || sameShape(other, systems.front().fit.equations[state]);
    });
    const auto place = std::ranges::lower_bound(equations, chosen.size(), {}, &Expression::size);
    member.summary.recommended = place - equations.begin();
    equations.insert(place, chosen);
    for (Expression& equation : equations) member.summary.front.push_back(rateModel(member, std::move(equation)));
    const std::vector<int> used = chosen.variables();
    for (int v = 0; v < std::ssize(member.problem->inputs); ++v)
        if (!std::ranges::binary_search(used, v)) member.summary.idleInputs.push_back(v);
}

/// Names the best other equation of a state, if the odds against it are under 20 to 1.
std::string rivalSentence(const Project& member, std::size_t state, std::span<const RankedSystem> systems) {
    constexpr double closeBehind = 3;
    constexpr int digits = 4;
    for (const RankedSystem& other : systems) {
        if (!other.isSound() || other.length() > systems.front().length() + closeBehind) break;
        if (shapeHash(other.forms[state]) == shapeHash(systems.front().forms[state])) continue;
        return fmt::format(
            "The rows fit {} = {} about as well.", member.problem->target.name,
            toText(other.fit.equations[state], formulaNames(*member.problem), {Dialect::Readable, digits}));
    }
    return {};
}

Expression withLocksHeld(const Draft& draft) {
    std::vector<Node> nodes = draft.model.expression.nodes();
    for (int node = 0; node < std::ssize(nodes); ++node)
        if (nodes[node].op == Op::Constant && draft.isLocked(node))
            for (const int same : occurrencesOf(draft.model.expression, node)) nodes[same].fitted = false;
    return Expression(std::move(nodes));
}

void searchInto(ProjectSet& set, const std::stop_token& stop, const SetProgressHandler& onProgress) {
    const SearchOptions options = set.members.front().options;
    Budget budget(options.seconds, stop);
    const TimeSeries series(*set.dynamics->series, set.dynamics->roles);
    std::vector<EquationRules> rules;
    for (Project& member : set.members) {
        const Knowledge& known = member.problem->knowledge;
        if (!known.partial.empty() || !known.guesses.empty() || known.errors != ErrorKind::Guess)
            throw InputError("The search of a system takes constraints and templates, but no partial formula, guess or "
                             "kind of errors.");
        rules.push_back({member.options, Gate(member.options.functions), Constraints(*member.problem)});
        member.summary = {};
        member.draft.reset();
        member.validation.reset();
    }
    constexpr double fewestHeldOut = 200;  // a shorter log needs all its rows to choose the equations
    const bool holdsOut = options.heldOutShare * static_cast<double>(series.rows()) >= fewestHeldOut;
    const double share = holdsOut ? 1 - options.heldOutShare : 1;
    const bool isLong = series.times() > mostSearchedRows;
    const Track track(series, mostSearchedRows, share);
    LiveSystem live(set, series, track, budget);
    constexpr double searchingIfLong = 0.6;
    constexpr double searchingIfShort = 0.95;
    constexpr double rankingIfLong = 0.75;
    budget.setSeconds(options.seconds * (isLong ? searchingIfLong : searchingIfShort));
    auto [systems, stopReason] = searchSystemInAnyUnits(set, series, track, share, rules, budget,
                                                        [&](const RankedSystem& best) { live.show(best, onProgress); });
    const double searchSeconds = budget.elapsed();

    const std::vector<RankedSystem> everything = systems;
    constexpr double fine = 1e-4;
    bool precise = false;
    for (std::size_t i = 0; i < series.states(); ++i)
        precise = precise || stepError(series, track, systems.front().fit, i) < fine;
    const std::size_t mostRows =
        stop.stop_requested() ? mostSearchedRows : rowsForConstants(series, options.seconds, precise);
    const Track longer(series, mostRows, share);
    budget.setSeconds(options.seconds * rankingIfLong);
    if (isLong) rankAgain(systems, series, longer, budget);
    // The last fits go on after a stop, and a moment past a very short limit, since the verdict needs them.
    constexpr double moment = 0.3;
    constexpr double afterAStop = 1;
    Budget finishing(stop.stop_requested() ? afterAStop : std::max(options.seconds - budget.elapsed(), moment));
    if (systems.front().fit.velocities.size() == longer.startingVelocities().size() &&
        !spellsConversions(set, systems.front().fit.equations))
        systems.front() = withRoundNumbers(series, longer, systems.front(), rules, finishing);
    systems.push_back({trustingSystem(series, track), std::vector<Form>(series.states())});
    SystemReport report = concludedFirst(set, series, systems, rules, mostRows, holdsOut, finishing);

    for (std::size_t i = 0; i < set.members.size(); ++i) {
        Project& member = set.members[i];
        Summary& summary = member.summary;
        takeFront(member, i, report.equations[i], everything);
        summary.finding = report.states[i].finding;
        summary.grounds =
            "That was judged by integrating the whole system. This equation's own rows are estimated rates.";
        summary.stopReason = stopReason;
        summary.factors = live.factorsOf(
            report.equations[i], i, summary.finding == Finding::Exact ? FactorState::Exact : FactorState::Approximate);
        if (std::string rival = rivalSentence(member, i, systems); !rival.empty())
            summary.notes.push_back(std::move(rival));
        summary.seconds = {
            .model = searchSeconds, .assemble = budget.elapsed() - searchSeconds, .total = budget.elapsed()};
        summary.evaluations = budget.evaluations();
    }
    set.dynamics->report = std::move(report);
}

}  // namespace

ProjectSet searchedSystem(ProjectSet set, const std::stop_token& stop, const SetProgressHandler& onProgress) {
    for (const Project& member : set.members)
        if (const auto fault = member.options.firstProblem()) throw InputError(*fault);
    withThreads(set.members.front().options.threads, [&] { searchInto(set, stop, onProgress); });
    return set;
}

ProjectSet refittedSystem(ProjectSet set) {
    const TimeSeries series(*set.dynamics->series, set.dynamics->roles);
    const Track track(series, mostSearchedRows);
    SystemFit start = loosened(track, trustingSystem(series, track));
    for (std::size_t i = 0; i < set.members.size(); ++i)
        start.equations[i] = withLocksHeld(set.members[i].draftInHand());
    Budget budget(set.members.front().options.seconds);
    std::optional<SystemReport> report =
        concluded(set, series, start, rowsForConstants(series, set.members.front().options.seconds, true),
                  ErrorBasis::Constants, budget);
    if (!report)
        throw InputError(
            "The equations cannot be integrated from row to row: they blow up, are undefined, or are too stiff.");
    for (std::size_t i = 0; i < set.members.size(); ++i) {
        Project& member = set.members[i];
        Draft draft = member.draftInHand();
        std::vector<Node> nodes = draft.model.expression.nodes();
        for (std::size_t node = 0; node < nodes.size(); ++node)
            nodes[node].value = report->equations[i].nodes()[node].value;
        report->equations[i] = Expression(std::move(nodes));
        if (report->equations[i] == draft.model.expression) continue;
        draft.model = rateModel(member, report->equations[i], std::string(ownEditSource));
        member = afterStep(std::move(member), {std::move(draft)});
    }
    set.dynamics->report = std::move(report);
    return set;
}

std::span<const Variable> systemVariables(const ProjectSet& set) {
    return std::span(set.members.front().problem->inputs).first(set.members.size() * set.dynamics->roles.order);
}

Equations firstOrderRates(const ProjectSet& set) {
    Equations rates;
    for (std::size_t v = set.members.size(); v < systemVariables(set).size(); ++v)
        rates.push_back(Expression::variable(static_cast<int>(v)));
    std::ranges::move(set.equations(), std::back_inserter(rates));
    return rates;
}

}  // namespace blockfit
