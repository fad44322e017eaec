#include "core/search/converted_searches.h"

#include "core/base/parallel.h"
#include "core/formula/groups.h"
#include "core/search/summarize.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Polishing and respelling would multiply the conversions out, so the formula is final.
void considerAtCost(Run& run, const Model& model, double cost) {
    Ranked ranked = run.archive().objective().ranked(model.expression, model.source);
    ranked.cost = std::min(ranked.cost, cost) + natsForConverting;
    ranked.polished = true;
    run.archive().admit(std::move(ranked));
}

Errors dividedErrors(Errors errors, double scale) {
    errors.rmse /= scale;
    errors.maxError /= scale;
    return errors;
}

/// They are in other units.
void forgetRunnersUp(std::vector<FactorReport>& reports) {
    for (FactorReport& report : reports) report.runnersUp.clear();
}

/// Each search counts its time from its own start.
void delay(std::vector<FactorReport>& reports, double seconds) {
    for (FactorReport& report : reports)
        for (std::vector<TracePoint>* trace : {&report.trace, &report.misfits})
            for (TracePoint& point : *trace) point.seconds += seconds;
}

}  // namespace

ConvertedSearches::ConvertedSearches(const Problem& problem, const RowSplit& split, const SearchOptions& options,
                                     double keptBack, const std::stop_token& stop, const ProgressHandler& onProgress)
    : m_problem(problem), m_split(split), m_onProgress(onProgress), m_left(options) {
    // A partial formula is in the user's units, so only its unknown functions are searched in others. Bad options are
    // for Run to refuse.
    if (problem.blackBox || !problem.knowledge.partial.empty() || options.firstProblem()) return;
    std::vector<UnitSystem> systems = otherUnitSystems(problem);
    if (systems.empty()) return;
    m_fewRows = problem.samples.select(split.firstRows(rowsForConverting));
    const Budget clock;
    const auto partLeft = [&](double share, double secondsKept) {
        constexpr double leastShare = 0.05;
        const double spent = std::min(clock.elapsed() + secondsKept, (1 - leastShare) * options.seconds);
        const SearchOptions part = options.part(share, spent, m_evaluations);
        return m_enough > 0 ? part.cappedAt(m_enough) : part;
    };
    for (std::size_t i = 0; i < systems.size() && !stop.stop_requested(); ++i) {
        const auto sharers = static_cast<double>(systems.size() + 1 - i);
        search(std::move(systems[i]), partLeft(1 / sharers, keptBack * options.seconds), stop);
        m_seconds = clock.elapsed();
    }
    m_left = partLeft(1, 0);
}

void ConvertedSearches::search(UnitSystem system, const SearchOptions& options, const std::stop_token& stop) {
    const Problem problem = system.converted(m_problem);
    const auto showInOwnUnits = [&](Progress progress) {
        for (Model& model : progress.front) model = inOwnUnits(std::move(model), system);
        if (!progress.front.empty()) progress.tree = decompose(progress.front[progress.recommended].expression);
        forgetRunnersUp(progress.factors);
        if (!progress.front.empty()) show(std::move(progress));
    };
    Run run(problem, m_split, options, stop, m_onProgress ? ProgressHandler(showInOwnUnits) : ProgressHandler());
    Summary summary;
    withThreads(options.threads, [&] {
        run.search();
        summary = run.finish();
    });
    for (const std::vector<Rival>* shapes : {&summary.rivals, &summary.unlisted})
        for (const Rival& rival : *shapes) summary.front.push_back(rival.model);
    std::vector<double> costs;
    for (Model& model : summary.front) {
        costs.push_back(run.archive().objective().ranked(model.expression).cost);
        model = inOwnUnits(std::move(model), system);
    }
    // Once a formula leaves nothing to explain, only a plainer one could win, and that would be found sooner.
    constexpr std::uint64_t leastForAPlainerOne = 3000;
    if (isPlainAndExact(run.archive().best()) ||
        (summary.finding == Finding::WithinNoise && summary.stopReason == StopReason::Finished))
        m_enough = leastForAPlainerOne + summary.evaluations;
    m_evaluations += summary.evaluations;
    m_evaluationsToBest = std::max(m_evaluationsToBest, run.evaluationsToBest());
    forgetRunnersUp(summary.factors);
    delay(summary.factors, m_seconds);
    m_searches.push_back({std::move(system), std::move(summary), std::move(costs)});
}

/// Its noise is left behind: the archive that takes the formula estimates that again.
Model ConvertedSearches::inOwnUnits(Model model, const UnitSystem& system) const {
    const double scale = system.target.scale();
    return {.expression = system.inOwnUnits(model.expression, m_fewRows),
            .training = dividedErrors(model.training, scale),
            .heldOut = dividedErrors(model.heldOut, scale),
            .source = std::move(model.source),
            .expected = model.expected.dividedBy(scale),
            .spread = model.spread / scale};
}

void ConvertedSearches::show(Progress progress) const {
    progress.seconds += m_seconds;
    progress.evaluations += m_evaluations;
    delay(progress.factors, m_seconds);
    for (const Search& done : m_searches) {
        const Model& best = done.summary.best();
        if (!progress.front.empty() && progress.front[progress.recommended].training.rmse <= best.training.rmse)
            continue;
        progress.front = {best};
        progress.recommended = 0;
        progress.tree = decompose(best.expression);
        progress.front.front().expected = {};  // as for every passing formula
        progress.factors = done.summary.factors;
    }
    m_onProgress(progress);
}

ProgressHandler ConvertedSearches::progressHandler() const {
    if (m_searches.empty() || !m_onProgress) return m_onProgress;
    return [this](const Progress& progress) { show(progress); };
}

void ConvertedSearches::offerTo(Run& run) const {
    if (m_searches.empty()) return;
    std::vector<Offer> multipliedOut;
    for (const auto& [system, summary, costs] : m_searches) {
        for (std::size_t i = 0; i < costs.size(); ++i) considerAtCost(run, summary.front[i], costs[i]);
        if (!hasGroupParameters(summary.best().expression))
            multipliedOut.push_back(
                {run.archive().objective().formOf(summary.best().expression), summary.best().source});
    }
    run.archive().consider(std::move(multipliedOut), run.budget());
}

void ConvertedSearches::complete(Summary& summary) const {
    for (const Search& done : m_searches) {
        // Its constants have since been fitted to the held-out rows, so only what was measured then still holds.
        for (Model& model : summary.front)
            if (const auto same = std::ranges::find(done.summary.front, model.expression, &Model::expression);
                same != done.summary.front.end() && same->expected.basis == ErrorBasis::HeldOut)
                model.expected = same->expected;
        if (summary.best().expression != done.summary.best().expression) continue;
        summary.notes = done.summary.notes;
        if (summary.stopReason != StopReason::Stopped) summary.stopReason = done.summary.stopReason;
    }
    if (m_enough > 0 && summary.stopReason == StopReason::EvaluationLimit) summary.stopReason = StopReason::Finished;
    addEarlierWork(summary, m_evaluations, m_seconds);
}

bool considerWithConversions(Run& run, const Model& model) {
    bool found = false;
    for (const UnitSystem& system : otherUnitSystems(run.problem())) {
        if (!system.isSpeltIn(model.expression)) continue;
        const Problem problem = system.converted(run.problem());
        Run converted(problem, run.split(), run.options(), {}, {});
        considerAtCost(run, model, converted.archive().objective().ranked(system.inTheseUnits(model.expression)).cost);
        found = true;
    }
    return found;
}

}  // namespace blockfit
