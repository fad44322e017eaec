#include "core/runs/rounds.h"

#include "core/base/atomic_file.h"
#include "core/base/indices.h"
#include "core/base/phrases.h"
#include "core/runs/fresh_check.h"
#include "core/runs/sweeps.h"
#include "core/score/worst_case.h"
#include "core/search/next_measurement.h"
#include "core/search/run.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t candidateCount = 1500;
/// Of a round. Choosing takes time, and so many runs are cheap ones.
constexpr std::size_t mostChosen = 200;

/// A row keeps its side as more are added, so no formula of an earlier round has seen a held-out one.
RowSplit lastingSplit(std::size_t rows, const SearchOptions& options) {
    constexpr std::uint32_t alwaysTraining = 4;
    RowSplit split;
    Random random(options.seed);
    for (std::uint32_t row = 0; row < rows; ++row)
        (random.chance(options.heldOutShare) && row >= alwaysTraining ? split.heldOut : split.training).push_back(row);
    random.shuffle(split.training);
    random.shuffle(split.heldOut);
    return split;
}

std::vector<VariableRange> rangesOfInputs(const Problem& problem) {
    std::vector<VariableRange> ranges;
    ranges.reserve(problem.inputs.size());
    for (const Variable& input : problem.inputs) ranges.push_back({input.name, input.min, input.max});
    return ranges;
}

class Rounds {
public:
    Rounds(const Simulator& simulator, const Problem& blank, const RunSettings& settings, const SearchOptions& options,
           const std::stop_token& stop, const RunsObserver& observer)
        : m_blank(blank), m_settings(settings), m_options(options), m_stop(stop), m_observer(observer),
          m_noun(simulator.traits().noun), m_runner(
                                               simulator, rangesOfInputs(blank), settings, options.threads, stop,
                                               [this](RunCount count) { showRun(count); },
                                               [this](const Note& note) {
                                                   if (m_observer.onNote) m_observer.onNote(note);
                                                   if (note.kind == NoteKind::Warning)
                                                       m_logWarnings.push_back(note.text);
                                               }) {}

    RunsOutcome play() {
        m_runner.openLog();
        if (m_observer.onRun) m_observer.onRun(m_runner.count());
        runStart(runsOfTheStart());
        if (m_rows < fewestToSearch() && !sweep() && m_settings.firstCalls == 0) runStart(usualStart());
        for (bool thoroughly = false; playRound(thoroughly);) {
        }
        if (!m_stop.stop_requested()) m_runner.finish();
        return finished();
    }

private:
    [[nodiscard]] std::size_t inputs() const { return m_blank.inputs.size(); }
    [[nodiscard]] std::size_t fewestToSearch() const { return 2 * (inputs() + 1); }
    [[nodiscard]] bool hasTolerance() const { return m_blank.knowledge.tolerance.has_value(); }
    [[nodiscard]] std::size_t left() const { return m_isExhausted ? 0 : m_runner.left(); }
    [[nodiscard]] Summary& summary() { return m_outcome.summary; }
    [[nodiscard]] Random randomOfRound() const { return Random(m_options.seed, m_runner.runs().size()); }

    [[nodiscard]] Claim presentClaim() { return claimOf(summary(), m_outcome.rows.problem->samples); }

    /// A search that was cut short may yet find a plainer formula.
    [[nodiscard]] bool isSettledAndExact() {
        return presentClaim() == Claim::Exact && summary().stopReason == StopReason::Finished;
    }

    void showRun(RunCount count) {
        constexpr double secondsBetweenRows = 0.5;
        if (m_observer.onRun) m_observer.onRun(count);
        if (!m_observer.onRows || m_clock.elapsed() < m_rowsShownAt + secondsBetweenRows) return;
        if (const RunRows rows = rowsSoFar(); rows.problem->samples.rows() > 1) m_observer.onRows(rows);
        m_rowsShownAt = m_clock.elapsed();
    }

    [[nodiscard]] std::size_t runsOfACheck() const {
        return std::clamp<std::size_t>(m_runner.budget() / 16, std::min<std::size_t>(m_runner.budget() / 5, 3), 8);
    }
    /// Kept for after the last search. A noisy formula is cross-validated, which so few runs could not better. One that
    /// just misses a tolerance is refitted, and checked again.
    [[nodiscard]] std::size_t spared() const {
        return hasTolerance() ? 2 * runsOfACheck() : m_runner.showsNoise() ? 0 : runsOfACheck();
    }

    [[nodiscard]] std::size_t usualStart() const {
        return std::min(std::max(4 * (inputs() + 1), m_runner.width()), m_runner.budget() - runsOfACheck());
    }

    /// The usual number, or fewer if that lets the budget pay for sweeps.
    [[nodiscard]] std::size_t runsOfTheStart() const {
        constexpr std::size_t fewest = 4;
        if (m_settings.firstCalls > 0) return m_settings.firstCalls;
        const std::size_t budget = m_runner.budget() - runsOfACheck();
        const std::size_t usual = usualStart();
        const std::size_t sweeps = 1 + runsToSweep(inputs());
        return !hasTolerance() && inputs() > 2 && budget >= sweeps + fewest ? std::min(usual, budget - sweeps) : usual;
    }

    void fill(std::size_t count, RunPurpose purpose) {
        Random random = randomOfRound();
        if (hasTolerance()) {  // errors peak at the border, which a maximin design favours
            const std::size_t atBorder = std::min(count / 2, mostChosen);
            m_runner.run(tellingPoints(m_runner.space(), m_runner.runs(), atBorder,
                                       candidatePoints(m_runner.space(), candidateCount, Edges::Met, random),
                                       std::vector(candidateCount, 1.0)),
                         purpose);
            count -= atBorder;
        }
        const DesignSpace& space = m_runner.space();
        m_runner.run(fillingPoints(space, m_runner.runs(), std::min(count, left()), random, indicesBelow(inputs()),
                                   space.fromUnitCube(DesignPoint(inputs()))),
                     purpose);
    }

    /// Gaps are made up for, while that leaves half of the budget.
    void runStart(std::size_t wanted) {
        for (std::size_t made = SIZE_MAX; made != m_runner.runs().size() && !m_stop.stop_requested();) {
            made = m_runner.runs().size();
            const RunCount count = m_runner.count();
            const auto values = static_cast<std::size_t>(
                std::ranges::count_if(m_runner.runs(), &RunResult::hasValue, &SimulatorRun::result));
            if (values >= wanted || (made >= wanted && values >= fewestToSearch() && made > count.left())) break;
            const std::size_t room = values < 2 ? left() : left() - std::min(left(), spared());
            fill(std::min(wanted - values, room), m_hasSwept ? RunPurpose::Doubt : RunPurpose::Start);
        }
        takeRows();
    }

    /// Returns whether there is to be another round.
    bool playRound(bool& thoroughly) {
        thoroughly = thoroughly || left() <= spared();
        search(thoroughly);
        if (m_stop.stop_requested()) return false;
        const Claim claim = presentClaim();
        const bool isClaimed = isWorthChecking(claim);
        const bool isRipe = thoroughly || isSettledAndExact();
        if (isClaimed && claim != Claim::WithinNoise && !isRipe) return thoroughly = true;
        if (left() == 0) return !std::exchange(thoroughly, true);
        if (!isClaimed && left() > spared()) {
            thoroughly = false;
            if (!sweep()) runWhereInDoubt();
            return true;
        }
        if (!isClaimed && !thoroughly) return thoroughly = true;
        m_check = checkOnFreshRuns(isClaimed ? claim : Claim::None);
        if (m_stop.stop_requested() || !isClaimed || m_check->runs == 0) return false;
        if (!m_check->holds) return true;
        thoroughly = true;
        return !isRipe;
    }

    [[nodiscard]] std::vector<DesignPoint> pointsOfLargeError(std::size_t count) {
        const Samples probes = WorstCase(*m_outcome.rows.problem).errorsBetweenRows(summary().best().expression);
        std::vector<DesignPoint> candidates(probes.rows());
        std::vector<double> interest(probes.rows());
        constexpr double ofAPole = 1e30;
        for (std::size_t i = 0; i < probes.rows(); ++i) {
            candidates[i] = pointOf(probes.inputs, i);
            // Squared, so that the error counts for more than the distance from earlier runs.
            interest[i] = std::pow(std::fmin(probes.target[i], ofAPole) / m_blank.knowledge.tolerance->size, 2) + 1e-12;
        }
        return tellingPoints(m_runner.space(), m_runner.runs(), count, candidates, std::move(interest));
    }

    /// Whether a shorter formula keeps to the tolerance on the rows, so that only more of them can rule it in or out.
    [[nodiscard]] bool hasShorterInDoubt() {
        constexpr double clearly = 0.9;
        return std::ranges::any_of(std::span(summary().front).first(summary().recommended), [](const Model& model) {
            return model.worst && model.worst->onRows < clearly * model.worst->tolerance.size;
        });
    }

    /// Whether further rounds are unlikely to change the answer.
    [[nodiscard]] bool isWorthChecking(Claim claim) {
        if (claim == Claim::WithinTolerance) return left() <= spared() || !hasShorterInDoubt();
        return claim == Claim::WithinNoise ? leavesPureError() : claim != Claim::None;
    }

    [[nodiscard]] std::vector<DesignPoint> pointsInDoubt(std::size_t count, Edges edges) {
        if (hasTolerance()) return pointsOfLargeError(count);
        Random random = randomOfRound();
        const std::vector<DesignPoint> candidates = candidatePoints(m_runner.space(), candidateCount, edges, random);
        return tellingPoints(m_runner.space(), m_runner.runs(), count, candidates,
                             doubtAt(summary(), columnsOf(candidates)));
    }

    /// Rounds grow geometrically, so that they are few. Half of each still fills the space, since all the formulas so
    /// far may be wrong alike.
    void runWhereInDoubt() {
        const std::size_t room = left() - std::min(left(), spared());
        std::size_t count = std::max(m_runner.runs().size() * (m_runner.showsNoise() ? 3 : 2) / 3, m_runner.width());
        if (3 * count > 2 * room) count = room;
        const std::size_t chosen = std::min(count / 2, mostChosen);
        const std::size_t made = m_runner.runs().size();
        m_runner.run(pointsInDoubt(chosen, Edges::Avoided), RunPurpose::Doubt);
        fill(count - chosen, RunPurpose::Doubt);
        m_isExhausted = m_runner.runs().size() == made;
    }

    /// Residuals without a pattern may still be a function that the rows are too few to show. Only replicates can
    /// tell, and more of them are made only if the first does not already.
    bool leavesPureError() {
        constexpr std::size_t enough = 6;
        for (const std::size_t count : {std::size_t{1}, enough}) {
            m_runner.repeatUntil(count);
            if (!m_runner.showsNoise() || lacksFit(summary().best(), m_runner.replicates())) return false;
        }
        return true;
    }

    FreshCheck checkOnFreshRuns(Claim claim) {
        const std::size_t made = m_runner.runs().size();
        const auto freshRuns = [&] { return m_runner.runs().subspan(made); };
        if (Random random = randomOfRound();
            (claim == Claim::Exact || claim == Claim::ToLastDigit) && runsOfACheck() > 2)
            m_runner.run(oppositeCorners(m_runner.space(), random), RunPurpose::Check);
        // Gaps confirm nothing, so others are run in their place.
        for (int tries = 0; tries < 3; ++tries) {
            const std::size_t wanted =
                runsOfACheck() - std::ranges::count_if(freshRuns(), &RunResult::hasValue, &SimulatorRun::result);
            if (wanted > 0) m_runner.run(pointsInDoubt(wanted, Edges::Approached), RunPurpose::Check);
        }
        return checkedOn(freshRuns(), summary().best(), claim, m_outcome.rows.problem->samples);
    }

    /// Returns whether it gave a formula. It is tried once.
    bool sweep() {
        if (std::exchange(m_hasSwept, true) || hasTolerance() || left() <= spared() + 1 ||
            !m_blank.knowledge.partial.empty() || !m_options.decompose)
            return false;
        m_runner.repeatUntil(1);
        if (m_runner.showsNoise()) {
            // Points that fill the space have no near neighbours, so only replicates keep a search from taking a rough
            // function for noise.
            constexpr std::size_t enough = 3;
            m_runner.repeatUntil(enough);
            return false;
        }
        const auto searchSlice = [this](const Samples& rows, std::span<const int> along) {
            return searchedSlice(rows, along);
        };
        const std::optional<Expression> formula = sweptFormula(m_runner, spared(), searchSlice, m_stop);
        if (formula) m_earlier.push_back({.expression = *formula, .source = Source::BlocksOnExpression});
        return formula.has_value();
    }

    SliceFormula searchedSlice(const Samples& rows, std::span<const int> along) {
        constexpr double share = 0.05;
        if (rows.rows() <= along.size() + 1) return {};
        const SearchOptions options = briefOptions(share);
        const Structure leaf{.variables = {along.begin(), along.end()}, .slice = m_blank.part(rows, along).samples};
        Budget budget(options.seconds, m_stop);
        if (options.maxEvaluations > 0) budget.limitEvaluations(options.maxEvaluations);
        const ProgressHandler unseen;
        LiveView view(rows, budget, unseen);
        FactorSearch factor(leaf, exactTolerance, {options, budget, view}, mixBits(options.seed, rows.rows()));
        withThreads(options.threads, [&] {
            while (!factor.settled() && !budget.spent()) factor.step(budget.evaluationsLeft());
        });
        m_seconds.model += budget.elapsed();
        m_seconds.total += budget.elapsed();
        m_evaluations += budget.evaluations();
        const Ranked& found = factor.choice();
        const Expression formula = found.expression.renumbered(along);
        return {formula, !found.saturatedInput && (found.noise.exactOnEveryRow() || meetsLastDigit(formula, rows))};
    }

    /// Repeats are rows only if they show noise, and are several: replicates make a search give up to half of its time
    /// to cross-validation, which one alone does not earn.
    [[nodiscard]] RunRows rowsSoFar() const {
        Problem problem = m_blank;
        std::vector<DesignPoint> points;
        for (const SimulatorRun& run : m_runner.runs()) {
            if (!run.result.hasValue() || run.purpose == RunPurpose::Repeat) continue;
            points.push_back(run.point);
            problem.samples.target.push_back(run.result.value);
        }
        std::vector<Replicate> pairs = m_runner.replicates();
        if (pairs.size() < 2 || !m_runner.showsNoise()) pairs.clear();
        for (const Replicate& pair : pairs) {
            points.push_back(pair.point);
            problem.samples.target.push_back(pair.second);
        }
        if (!points.empty()) {
            problem.samples.inputs = columnsOf(points);
            problem.target.min = std::ranges::min(problem.samples.target);
            problem.target.max = std::ranges::max(problem.samples.target);
        }
        return {std::make_shared<const Problem>(std::move(problem)),
                std::make_shared<const RowSplit>(lastingSplit(points.size(), m_options))};
    }

    void takeRows() {
        m_outcome.rows = rowsSoFar();
        m_rows = m_outcome.rows.problem->samples.rows();
        if (m_rows < 2) throw tooFewValues();
    }

    [[nodiscard]] InputError tooFewValues() const {
        if (m_stop.stop_requested()) return InputError("The search was stopped before two runs had given a value.");
        return InputError(fmt::format("The {} gave {} in {}, too few to search.{}{}", m_noun,
                                      countText(m_rows, "value"), countText(m_runner.runs().size(), "run"),
                                      m_runner.count().gaps > 0 ? " " : "", m_runner.gapsText()),
                          {"Allow more runs", "max-calls"});
    }

    [[nodiscard]] SearchOptions optionsLeft(double share) const {
        constexpr double leastShare = 0.02;
        return m_options.part(share, std::min(m_seconds.total, (1 - leastShare) * m_options.seconds), m_evaluations);
    }

    /// Between rounds. While runs are quick, more of them tell more than a long search does.
    [[nodiscard]] SearchOptions briefOptions(double share) const {
        constexpr double secondsOfAShare = 20;
        SearchOptions options = optionsLeft(share);
        if (options.maxEvaluations == 0)
            options.seconds = std::min(options.seconds, std::max(share * secondsOfAShare, m_runner.secondsWaited()));
        return options;
    }

    Summary timed(const std::function<Summary()>& search) {
        const Budget clock;
        Summary found = search();
        m_seconds.detect += found.seconds.detect;
        m_seconds.model += found.seconds.model;
        m_seconds.assemble += found.seconds.assemble;
        m_seconds.total += clock.elapsed();
        m_evaluations += found.evaluations;
        return found;
    }

    [[nodiscard]] ProgressHandler progressHandler() const {
        if (!m_observer.onProgress) return {};
        return [this](Progress progress) {
            progress.seconds += m_seconds.total;
            progress.evaluations += m_evaluations;
            m_observer.onProgress(progress);
        };
    }

    /// A search that builds on the earlier formulas, and spends nothing on cross-validation.
    Summary searchedBriefly(const SearchOptions& options) {
        const ProgressHandler onProgress = progressHandler();
        if (hasTolerance())
            return discover(*m_outcome.rows.problem, *m_outcome.rows.split, options, m_earlier, m_stop, onProgress);
        Run run(*m_outcome.rows.problem, *m_outcome.rows.split, options, m_stop, onProgress);
        Summary found;
        withThreads(options.threads, [&] {
            std::vector<Offer> forms;
            for (const Model& model : m_earlier)
                if (!run.hasGivenShape() && Gate::refusalOf(model.expression).empty())
                    forms.push_back({run.archive().objective().formOf(model.expression), model.source});
            run.state().offer(std::move(forms));
            run.search();
            found = run.finish();
        });
        return found;
    }

    /// They stay on show while the next runs are made.
    void keepFormulas() {
        if (m_observer.onProgress) {
            Progress shown{.phase = Phase::Modelling, .seconds = m_seconds.total, .evaluations = m_evaluations};
            shown.tree = decompose(summary().best().expression);
            shown.factors = summary().factors;
            shown.front = summary().front;
            shown.recommended = summary().recommended;
            m_observer.onProgress(shown);
        }
        m_earlier = summary().front;
        std::ranges::move(summary().modelsOffTheFront(), std::back_inserter(m_earlier));
        for (Model& model : m_earlier) model.expected = {};
    }

    void search(bool thoroughly) {
        const double briefShare = thoroughly && m_runner.showsNoise() ? 0.01 : 0.08;  // the former only refits
        const std::size_t searched = summary().front.empty() ? 0 : m_outcome.rows.problem->samples.rows();
        takeRows();
        m_check.reset();
        if (m_observer.onRows) m_observer.onRows(m_outcome.rows);
        if (m_rows != searched || !thoroughly) {
            summary() = timed([&] { return searchedBriefly(briefOptions(briefShare)); });
            keepFormulas();
            if (isSettledAndExact()) return;
        }
        if (!thoroughly || m_stop.stop_requested()) return;
        // Its folds start from nothing, so the error that they measure owes nothing to the rows left out.
        const SearchOptions options = optionsLeft(left() > (hasTolerance() ? runsOfACheck() : spared()) ? 0.75 : 1);
        summary() = timed([&] {
            return discover(*m_outcome.rows.problem, *m_outcome.rows.split, options, m_earlier, m_stop,
                            progressHandler());
        });
        keepFormulas();
    }

    /// The runs of the last check become rows, and the formulas stay as they were checked.
    RunsOutcome finished() {
        const std::size_t searched = m_rows;
        takeRows();
        const RunRows& rows = m_outcome.rows;
        if (m_rows != searched)
            summary().forEachModel(
                [&](Model& model) { model = remeasured(model, model.expression, rows.problem->samples, *rows.split); });
        for (Model& model : summary().front) {
            if (!model.worst) continue;
            model = withWorstOn(m_runner.runs(), std::move(model));
            // Nothing is known of the function where runs fail, however smooth it is beside them.
            if (m_runner.count().gaps > 0) model.worst->check = WorstErrorCheck::BetweenRows;
        }
        if (m_check && m_check->holds && m_check->claim == Claim::Exact &&
            !hasTolerance()) {  // doubts about too few rows may be gone
            Summary verdict = appraise(*rows.problem, *rows.split, summary().best());
            summary().finding = verdict.finding;
            summary().grounds = std::move(verdict.grounds);
            summary().notes = std::move(verdict.notes);
        } else if (m_check && !m_check->holds && m_check->claim != Claim::None) {  // a stop came before the next search
            summary().finding = Finding::Approximate;
            summary().grounds.clear();
        }
        if (const std::vector<Replicate> pairs = m_runner.replicates();
            summary().finding == Finding::WithinNoise && !pairs.empty() && lacksFit(summary().best(), pairs)) {
            summary().finding = Finding::Approximate;
            summary().grounds = "Repeated runs agree more closely than the formula does with them.";
        }
        if (m_stop.stop_requested()) summary().stopReason = StopReason::Stopped;
        summary().seconds = m_seconds;
        summary().evaluations = m_evaluations;

        const RunCount count = m_runner.count();
        summary().notes.push_back(checkSentence(m_check, presentClaim()));
        const std::size_t resumed = m_runner.resumed();
        summary().notes.push_back(
            fmt::format("The {} was run {}, {}.{}", m_noun, countText(count.made - resumed, "time"),
                        resumed > 0 ? "after " + countText(resumed, "earlier run")
                                    : fmt::format("of the {} allowed", m_settings.budget()),
                        m_runner.logFile().empty() ? "" : " The runs are in " + pathText(m_runner.logFile()) + "."));
        std::ranges::move(m_logWarnings, std::back_inserter(summary().notes));
        if (count.gaps > 0) {
            summary().notes.push_back(fmt::format("The {} failed or is undefined at {} of {}. {}", m_noun, count.gaps,
                                                  countText(count.made, "point"), m_runner.gapsText()));
            m_outcome.notes.emplace_back(summary().notes.back());
        }
        return std::move(m_outcome);
    }

    const Problem& m_blank;
    const RunSettings& m_settings;
    const SearchOptions& m_options;
    std::stop_token m_stop;
    const RunsObserver& m_observer;
    std::string m_noun;
    std::vector<std::string> m_logWarnings;
    RunsOutcome m_outcome;
    Runner m_runner;
    std::size_t m_rows = 0;
    std::vector<Model> m_earlier;       ///< What the next search builds on.
    std::optional<FreshCheck> m_check;  ///< Of the recommended formula as it stands.
    bool m_hasSwept = false;
    bool m_isExhausted = false;  ///< Whether the ranges are so narrow that they hold no new point.
    Budget m_clock;
    double m_rowsShownAt = 0;
    Timings m_seconds;
    std::uint64_t m_evaluations = 0;
};

}  // namespace

RunsOutcome discoverByRuns(const Simulator& simulator, const Problem& blank, const RunSettings& settings,
                           const SearchOptions& options, const std::stop_token& stop, const RunsObserver& observer) {
    return Rounds(simulator, blank, settings, options, stop, observer).play();
}

}  // namespace blockfit
