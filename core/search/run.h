#pragma once

#include "core/search/factor_search.h"

namespace blockfit {

/// What one search holds from start to end: its rows, its limits, its ledger and its clocks.
class Run {
public:
    /// Throws InputError for bad options or a problem with nothing to search.
    Run(const Problem& problem, const RowSplit& split, const SearchOptions& options, const std::stop_token& stop,
        const ProgressHandler& onProgress);

    [[nodiscard]] const Problem& problem() const { return m_problem; }
    [[nodiscard]] const SearchOptions& options() const { return m_options; }
    [[nodiscard]] SearchContext context() { return {m_options, m_budget, m_view}; }
    [[nodiscard]] Budget& budget() { return m_budget; }
    [[nodiscard]] Ledger& ledger() { return m_ledger; }
    [[nodiscard]] LiveView& view() { return m_view; }

    /// Books the time since the last change to the phase that it was spent in.
    void enter(Phase phase);
    /// Tests each pair of inputs on a surface, for the user to inspect.
    void testPairs(const Surface& surface);

    void addNote(std::string sentence) { m_notes.push_back(std::move(sentence)); }

    /// Shows the progress, and says whether a limit or a stop has come. Call it between steps.
    [[nodiscard]] bool mustStop();
    /// Polishes the front and finishes on all the rows, in the time kept back for that.
    [[nodiscard]] Summary finish();

private:
    const Problem& m_problem;
    const SearchOptions& m_options;
    Budget m_budget;
    const RowSplit& m_split;
    RowSplit m_subsample;  ///< The first rows of each part, which are all that the search sees.
    Ledger m_ledger;
    LiveView m_view;
    PairTests m_evidence;
    std::vector<std::string> m_notes;
    Phase m_phase = Phase::Detecting;
    Timings m_timings;
    StopReason m_reason = StopReason::Finished;
};

}  // namespace blockfit
