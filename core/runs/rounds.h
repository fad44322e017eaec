#pragma once

#include "core/runs/runner.h"
#include "core/search/discover.h"

namespace blockfit {

/// The rows that runs have given so far.
struct RunRows {
    std::shared_ptr<const Problem> problem;
    std::shared_ptr<const RowSplit> split;
};

/// What is heard of a search by runs. Any may be empty. They are called from any thread, but never two at once.
struct RunsObserver {
    std::function<void(const Note&)> onNote;  ///< Before the runs: where the log is, and what is resumed.
    std::function<void(RunCount)> onRun;
    std::function<void(const RunRows&)> onRows;  ///< As they come, and before the progress of a search of them.
    ProgressHandler onProgress;                  ///< Its seconds are those of all the searching so far.
};

struct RunsOutcome {
    RunRows rows;
    Summary summary;  ///< Its notes say what was run, and how the formula was checked.
    Notes notes;      ///< A warning of gaps, which the summary has too.
};

/// Sequential design: runs a space-filling start, and then searches and runs in turn, each round where the formulas so
/// far are most in doubt. It ends once fresh runs confirm a formula, or the budget is spent. `blank` is the problem
/// without rows, and options.seconds is for all the searching together, without the time that runs take.
/// Throws InputError if the runs give too few values.
[[nodiscard]] RunsOutcome discoverByRuns(const Simulator& simulator, const Problem& blank, const RunSettings& settings,
                                         const SearchOptions& options, const std::stop_token& stop = {},
                                         const RunsObserver& observer = {});

}  // namespace blockfit
