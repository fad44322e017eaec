#pragma once

#include "core/search/factor_search.h"
#include "core/search/law_search.h"
#include "core/search/search_state.h"

namespace blockfit {

/// What one search holds from start to end: its rows, its limits, its archive and its clocks.
class Run {
public:
    /// Throws InputError for bad options or a problem with nothing to search.
    Run(const Problem& problem, const RowSplit& split, const SearchOptions& options, const std::stop_token& stop,
        const ProgressHandler& onProgress);

    [[nodiscard]] const Problem& problem() const { return m_problem; }
    [[nodiscard]] const RowSplit& split() const { return m_split; }
    [[nodiscard]] const SearchOptions& options() const { return m_options; }
    [[nodiscard]] SearchContext context() { return {m_options, m_budget, m_view}; }
    [[nodiscard]] Budget& budget() { return m_budget; }
    /// Whether the held-out rows are enough to measure an error on. If so, no formula is fitted to them in the search.
    /// If not, it sees every row, and the error to expect has to come from folds.
    [[nodiscard]] bool sparesHeldOutRows() const { return m_sparesHeldOutRows; }
    /// Whether there are so many groups that the search sees only some of them.
    [[nodiscard]] bool seesSomeGroups() const;

    /// The rows that the search sees, without shifted inputs.
    [[nodiscard]] const Samples& samples() const { return m_unshifted ? *m_unshifted : m_objective.samples(); }
    [[nodiscard]] Archive& archive() { return m_archive; }
    [[nodiscard]] LawSearch lawSearch() { return {m_archive, m_options.functions, m_problem.symbols(), m_budget}; }
    [[nodiscard]] LiveView& view() { return m_view; }
    [[nodiscard]] SearchState& state() { return m_state; }
    /// Whether the user has fixed the kind of formula, by groups or a partial formula.
    [[nodiscard]] bool hasGivenShape() const { return m_problem.groupInput() || !m_problem.knowledge.partial.empty(); }
    /// The function at points of BiCT's choice, which only a typed expression or a complete grid can give.
    [[nodiscard]] const std::optional<Surface>& exactSurface() const { return m_exactSurface; }

    /// Lets the strategies make offers to the archive, until none has more to do or a limit is reached.
    void search();

    /// Books the time since the last change to the phase that it was spent in.
    void enter(Phase phase);
    /// Tests each pair of inputs on a surface, for the user to inspect.
    void testPairs(const Surface& surface);

    /// Shows the progress, and says whether a limit or a stop has come. Call it between steps.
    [[nodiscard]] bool mustStop();
    /// Leaves a share of the time unused while the best formula is not exact; less of it while that is very close. Once
    /// the rows are known to be noisy, the share grows towards the time that finding it so many `times` would take.
    void keepBack(double share, double times);
    /// For a search whose caller only reads its front.
    void skipRivals() { m_wantsRivals = false; }
    /// The work that it took to come upon the best formula.
    [[nodiscard]] std::uint64_t evaluationsToBest() const { return m_evaluationsAtGain; }

    /// Polishes the front and finishes on all the rows, in the time kept back for that.
    [[nodiscard]] Summary finish();
    /// The last step of that, for formulas of the caller's choice.
    [[nodiscard]] Summary summarize(std::vector<const Ranked*> ranking, std::span<const Ranked* const> contenders = {});

private:
    [[nodiscard]] double secondsAllowed() const;
    void offerGuesses();
    void findExactSurface();
    void offerWithRequiredInputs();

    const Problem& m_problem;
    const SearchOptions& m_options;
    Budget m_budget;
    const RowSplit& m_split;
    bool m_sparesHeldOutRows;
    std::vector<std::uint32_t> m_seen;  ///< All that the search sees.
    Objective m_objective;
    std::optional<Samples> m_unshifted;  ///< If there are any.
    Archive m_archive;
    LiveView m_view;
    SearchState m_state;
    std::optional<Surface> m_exactSurface;
    PairTests m_evidence;
    std::vector<std::string> m_notes;
    Phase m_phase = Phase::Detecting;
    Timings m_timings;
    bool m_wantsRivals = true;
    double m_keptBack = 0;
    double m_timesKeptBack = 0;
    bool m_showsNoise = false;  ///< By error bars or replicates, whatever the formula.
    double m_secondsAtGain = 0;
    double m_lengthAtGain = std::numeric_limits<double>::infinity();
    std::uint64_t m_evaluationsAtGain = 0;
    std::uint64_t m_evaluationsAtCheck = 0;
    StopReason m_reason = StopReason::Finished;
};

}  // namespace blockfit
