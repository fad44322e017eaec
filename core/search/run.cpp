#include "core/search/run.h"

#include "core/base/input_error.h"
#include "core/fit/formula_fit.h"
#include "core/search/strategies/strategies.h"
#include "core/search/summarize.h"

#include <algorithm>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t mostSeenRows = 3200;

const Problem& checked(const Problem& problem, const SearchOptions& options) {
    if (const std::optional<std::string> fault = options.firstProblem()) throw InputError(*fault);
    if (problem.samples.inputs.empty()) throw InputError("There is no input to search with.");
    if (problem.samples.rows() < 2) throw InputError("A search needs at least two rows.");
    return problem;
}

/// The time limit less what the finish needs: a little for polishing, and a few passes over all the rows.
double secondsToSearch(double seconds, std::size_t rows) {
    constexpr double polishingShare = 0.03;
    constexpr double secondsForARow = 1.5e-6;
    constexpr double leastShare = 0.6;
    return seconds * std::max(leastShare, 1 - polishingShare - secondsForARow * static_cast<double>(rows) / seconds);
}

std::uint64_t mostEvaluations(const SearchOptions& options) {
    return options.outerEvaluations.value_or(options.maxEvaluations > 0 ? options.maxEvaluations : Budget::unlimited);
}

/// The limit on evaluations less a share for polishing. The first steps are never cut short, or there is no formula.
std::uint64_t evaluationsToSearch(const SearchOptions& options) {
    constexpr std::uint64_t partsOfTheLimit = 20;
    constexpr std::uint64_t forFirstSteps = 5000;
    return std::max(mostEvaluations(options) - mostEvaluations(options) / partsOfTheLimit, forFirstSteps);
}

/// The inputs of rows that the search does not see: some at random, and those at the ends of each range.
Columns unseenInputs(const Samples& samples, const RowSplit& split, std::size_t seen) {
    constexpr std::size_t mostAtRandom = 800;
    if (seen == samples.rows() || samples.inputs.size() > Neighbours::mostInputs) return {};
    std::vector<std::uint32_t> rows = split.firstRows(seen + mostAtRandom);
    rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(seen));
    for (const std::vector<double>& column : samples.inputs) {
        const auto [least, most] = std::ranges::minmax_element(column);
        for (const auto end : {least, most}) rows.push_back(static_cast<std::uint32_t>(end - column.begin()));
    }
    return samples.select(rows).inputs;
}

std::vector<std::uint32_t> rowsToSee(const Problem& problem, const RowSplit& split, bool sparesHeldOut) {
    return firstRowsOfFewGroups(problem, split,
                                sparesHeldOut ? std::min(mostSeenRows, split.training.size()) : mostSeenRows);
}

RowContext contextOf(const Problem& problem, std::span<const std::uint32_t> rows) {
    RowContext context{.hasErrorBars = problem.samples.hasErrorBars, .places = {rows.begin(), rows.end()}};
    for (const Label& label : problem.labels) {
        Label& part = context.labels.emplace_back(Label{label.name});
        for (const std::uint32_t row : rows) part.codes.push_back(label.codes[row]);
    }
    return context;
}

bool holdsOutEnoughDesignPoints(const Samples& samples, const RowSplit& split) {
    constexpr std::size_t enoughDesignPoints = 50;
    constexpr std::size_t rowsCounted = 2000;
    const std::span rows = std::span(split.heldOut).first(std::min(rowsCounted, split.heldOut.size()));
    // Yes-or-no outcomes are worth only as many rows as the rarer of them has.
    if (std::ranges::all_of(samples.target, familyOf(ErrorKind::YesOrNo).suits)) {
        const auto isYes = [&](std::uint32_t row) { return samples.target[row] == 1; };
        const auto yes = static_cast<std::size_t>(std::ranges::count_if(split.heldOut, isYes));
        if (std::min(yes, split.heldOut.size() - yes) < enoughDesignPoints) return false;
    }
    return rows.size() >= enoughDesignPoints && DesignPoints(samples.select(rows)).count >= enoughDesignPoints;
}

}  // namespace

Run::Run(const Problem& problem, const RowSplit& split, const SearchOptions& options, const std::stop_token& stop,
         const ProgressHandler& onProgress)
    : m_problem(checked(problem, options)), m_options(options),
      m_budget(secondsToSearch(options.seconds, problem.samples.rows()), stop), m_split(split),
      m_sparesHeldOutRows(!hasManyGroups(problem) && holdsOutEnoughDesignPoints(problem.samples, split)),
      m_seen(rowsToSee(problem, split, m_sparesHeldOutRows)),
      m_objective(problem.samples.select(m_seen), InputRanges(problem.samples.inputs),
                  unseenInputs(problem.samples, split, m_seen.size()), Assumptions(problem)),
      m_archive(m_objective, contextOf(problem, m_seen), options.functions),
      m_view(m_objective.samples(), m_budget, onProgress), m_state(m_archive, options, m_budget, this) {
    m_state.onImprovement = [this](const Proposal&, const Source&) { m_view.follow(m_archive); };
    if (m_objective.rows().variables() > problem.inputs.size()) m_unshifted = problem.samples.select(m_seen);
}

void Run::search() {
    offerGuesses();
    if (!hasGivenShape() && m_archive.solved()) return;
    if (!hasGivenShape() && m_options.decompose) findExactSurface();
    enter(Phase::Modelling);
    Scheduler scheduler = schedulerFor(m_state, m_options.seed);
    // The first round comes before any limit, or there would be no formula.
    while (scheduler.playRound(m_state.regime()) && scheduler.isOpen() && !mustStop()) {
    }
}

void Run::offerGuesses() {
    const Source source = Source::Guess;
    std::vector<Offer> forms;
    for (const std::string& text : m_problem.knowledge.guesses) {
        const ParsedFormula guess = parseFormulaOver(text, m_problem.inputs, Literals::Coefficients);
        const Expression formula =
            fitParsedFormula(guess.expression, guess.parameters, samples(), {}, m_budget.stopToken()).expression;
        m_archive.consider({offerAsWritten(formula, source)}, m_budget);
        if (Gate::refusalOf(formula).empty()) forms.push_back({m_objective.formOf(formula), source});
    }
    if (!hasGivenShape()) m_state.offer(std::move(forms));
}

void Run::findExactSurface() {
    m_exactSurface = m_problem.blackBox ? surfaceOf(m_problem.blackBox) : gridSurface(m_problem.samples);
    if (m_exactSurface && !m_problem.blackBox && !m_problem.knowledge.tolerance)
        m_notes.emplace_back("The rows form a complete grid, so the structure was tested on its exact slices, held-out "
                             "rows included.");
}

bool Run::seesSomeGroups() const {
    return hasManyGroups(m_problem);
}

/// The search drops an input that the rows have no use for, so one that is required is put back at the end.
void Run::offerWithRequiredInputs() {
    const std::vector<int>& required = m_objective.assumptions().constraints.requiredInputs();
    const std::optional<Ranked>& refused = m_archive.bestRefused();
    if (required.empty() || !refused) return;
    Expression sum = refused->expression;
    Expression product = sum;
    const std::vector<int> used = sum.variables();
    for (const int input : required) {
        if (std::ranges::binary_search(used, input) || input == m_problem.groupInput()) continue;
        const Expression term = Expression::parameter(0) * Expression::variable(input);
        sum = std::move(sum) + term;
        product = std::move(product) * (Expression::number(1) + term);
    }
    m_archive.consider(offersAsWritten(std::array{sum, product}, refused->source), m_budget);
}

void Run::keepBack(double share, double times) {
    m_keptBack = share;
    m_timesKeptBack = times;
    m_showsNoise = m_problem.samples.hasErrorBars || DesignPoints(samples()).hasReplicates();
}

double Run::secondsAllowed() const {
    constexpr double noiseless = 1e-3;
    constexpr double shareIfNoiseless = 0.25;
    if (m_archive.best().noise.exact) return m_options.seconds;
    if (m_archive.error() < noiseless) return m_options.seconds * (1 - m_keptBack * shareIfNoiseless);
    constexpr double mostShare = 0.5;
    const double needed = std::min(mostShare, m_timesKeptBack * m_secondsAtGain / m_options.seconds);
    const double share = needed > m_keptBack && (m_showsNoise || m_archive.leavesNoise()) ? needed : m_keptBack;
    return m_options.seconds * (1 - share);
}

void Run::enter(Phase phase) {
    const double now = m_budget.elapsed();
    double& clock = m_phase == Phase::Detecting   ? m_timings.detect
                    : m_phase == Phase::Modelling ? m_timings.model
                                                  : m_timings.assemble;
    clock += now - m_timings.total;
    m_timings.total = now;
    m_phase = phase;
    m_view.setPhase(phase);
}

void Run::testPairs(const Surface& surface) {
    m_evidence = testPairsOn(surface, samples().inputs, m_archive.best().expression.variables(), m_options.seed,
                             [this] { return m_budget.spent(); });
}

bool Run::mustStop() {
    constexpr double realGain = 2;
    m_view.follow(m_archive);
    if (m_archive.best().length() < m_lengthAtGain - realGain) {
        m_lengthAtGain = m_archive.best().length();
        m_evaluationsAtGain = m_budget.evaluations();
        m_secondsAtGain = m_budget.elapsed();
    }
    m_budget.setSeconds(secondsToSearch(secondsAllowed(), m_problem.samples.rows()));
    m_budget.limitEvaluations(evaluationsToSearch(m_options));
    // A round cannot be cut short, so none starts that would mostly lie past the limit.
    constexpr std::uint64_t mostUnused = 1000;
    const std::uint64_t lastRound = m_budget.evaluations() - m_evaluationsAtCheck;
    m_evaluationsAtCheck += lastRound;
    if (m_budget.spent())
        m_reason = reasonToStop(m_budget);
    else if (m_budget.evaluationsLeft() < std::min(lastRound / 2, mostUnused) ||
             (m_options.maxEvaluations > 0 && m_budget.evaluations() >= m_options.maxEvaluations))
        m_reason = StopReason::EvaluationLimit;
    return m_reason != StopReason::Finished;
}

Summary Run::summarize(std::vector<const Ranked*> ranking, std::span<const Ranked* const> contenders) {
    return summaryOf(std::move(ranking), contenders,
                     {m_problem, m_split, m_archive, m_seen, m_sparesHeldOutRows, m_options.functions, m_wantsRivals},
                     m_budget);
}

Summary Run::finish() {
    enter(Phase::Assembling);
    m_view.showBestFormula();
    // Polishing leaves a share of the time for the summary, which on a large table refits on all the rows.
    constexpr double summaryShare = 0.1;
    constexpr double summaryShareIfLarge = 0.7;
    const bool large = m_problem.samples.rows() > mostSeenRows;
    const double left = secondsAllowed() - m_budget.elapsed();
    m_budget.setSeconds(secondsAllowed() - left * (large ? summaryShareIfLarge : summaryShare));
    constexpr std::uint64_t leastPolishing = 2000;
    m_budget.limitEvaluations(std::max(mostEvaluations(m_options), m_budget.evaluations() + leastPolishing));
    m_archive.polishBest(m_budget);
    m_archive.polishFront(m_budget);
    m_archive.convergeContenders(m_budget);
    m_archive.polishBest(m_budget);
    m_budget.setSeconds(m_options.seconds);
    m_budget.limitEvaluations(Budget::unlimited);
    offerWithRequiredInputs();
    if (m_problem.knowledge.partial.empty()) lawSearch().nameBest();

    Summary summary = summarize(m_archive.front(), m_archive.contenders());
    summary.factors = m_view.finalFactors(m_archive, summary.best().expression);
    summary.notes.insert(summary.notes.begin(), m_notes.begin(), m_notes.end());
    summary.evidence = std::move(m_evidence);
    summary.stopReason = m_budget.stopRequested() ? StopReason::Stopped : m_reason;
    summary.evaluations = m_budget.evaluations();
    enter(Phase::Assembling);
    summary.seconds = m_timings;
    return summary;
}

}  // namespace blockfit
