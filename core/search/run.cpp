#include "core/search/run.h"

#include "core/base/input_error.h"
#include "core/search/summarize.h"

#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t mostTrainingRows = 2400;
constexpr std::size_t mostHeldOutRows = 800;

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

RowSplit firstOfEach(const RowSplit& split) {
    const auto first = [](const std::vector<std::uint32_t>& rows, std::size_t most) {
        return std::vector(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(std::min(rows.size(), most)));
    };
    return {first(split.training, mostTrainingRows), first(split.heldOut, mostHeldOutRows)};
}

LiveView viewOf(const Samples& samples, const RowSplit& subsample, const Budget& budget,
                const ProgressHandler& handler) {
    RowSplit renumbered = subsample;
    std::iota(renumbered.training.begin(), renumbered.training.end(), 0U);
    std::iota(renumbered.heldOut.begin(), renumbered.heldOut.end(),
              static_cast<std::uint32_t>(subsample.training.size()));
    return {samples.select(subsample.firstRows()), std::move(renumbered), budget, handler};
}

}  // namespace

Run::Run(const Problem& problem, const RowSplit& split, const SearchOptions& options, const std::stop_token& stop,
         const ProgressHandler& onProgress)
    : m_problem(checked(problem, options)), m_options(options),
      m_budget(secondsToSearch(options.seconds, problem.samples.rows()), stop), m_split(split),
      m_subsample(firstOfEach(m_split)),
      m_ledger(problem.samples.select(m_subsample.training), problem.samples.select(m_subsample.heldOut),
               InputRanges(problem.samples.inputs), options.functions),
      m_view(viewOf(problem.samples, m_subsample, m_budget, onProgress)) {}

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
    m_evidence = testPairsOn(surface, m_ledger.training().inputs, m_ledger.best().expression.variables(),
                             m_options.seed, [this] { return m_budget.spent(); });
}

bool Run::mustStop() {
    m_view.follow(m_ledger);
    if (m_budget.stopRequested())
        m_reason = StopReason::Stopped;
    else if (m_budget.spent())
        m_reason = StopReason::TimeLimit;
    else if (m_options.maxEvaluations > 0 && m_budget.evaluations() >= m_options.maxEvaluations)
        m_reason = StopReason::EvaluationLimit;
    return m_reason != StopReason::Finished;
}

Summary Run::finish() {
    enter(Phase::Assembling);
    m_view.showBestFormula();
    // Polishing leaves a share of the time for the summary, which on a large table refits on all the rows.
    constexpr double summaryShare = 0.1;
    constexpr double summaryShareIfLarge = 0.7;
    const bool large = m_split.training.size() > m_subsample.training.size();
    const double left = m_options.seconds - m_budget.elapsed();
    m_budget.setSeconds(m_options.seconds - left * (large ? summaryShareIfLarge : summaryShare));
    m_ledger.polishBest(m_budget);
    m_ledger.polishFront(m_budget);
    m_ledger.polishBest(m_budget);
    m_budget.setSeconds(m_options.seconds);

    Summary summary = summarize(m_ledger.front(), m_ledger.objective(), m_problem, m_split, m_budget);
    summary.factors = m_view.finalFactors(m_ledger);
    summary.notes.insert(summary.notes.begin(), m_notes.begin(), m_notes.end());
    summary.evidence = std::move(m_evidence);
    summary.stopReason = m_budget.stopRequested() ? StopReason::Stopped : m_reason;
    summary.evaluations = m_budget.evaluations();
    enter(Phase::Assembling);
    summary.seconds = m_timings;
    return summary;
}

}  // namespace blockfit
