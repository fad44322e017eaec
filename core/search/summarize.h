#pragma once

#include "core/score/archive.h"
#include "core/score/summary.h"

namespace blockfit {

/// The rows behind a ranking.
struct SearchedRows {
    const Problem& problem;
    const RowSplit& split;
    const Archive& archive;
    std::span<const std::uint32_t> seen;  ///< The problem's rows that are those of the archive.
    bool heldOutUnseen = false;
    FunctionSet functions;  ///< Those that the search was allowed.
    bool wantsRivals = true;
};

[[nodiscard]] inline int unmetConstraintsOf(const Expression& formula, const SearchedRows& rows) {
    return static_cast<int>(rows.archive.objective().assumptions().constraints.unmetBy(formula).size());
}

/// Counts the work of searches that led up to this one.
inline void addEarlierWork(Summary& summary, std::uint64_t evaluations, double seconds) {
    summary.evaluations += evaluations;
    summary.seconds.model += seconds;
    summary.seconds.total += seconds;
}

/// Turns ranked formulas into the front, the recommendation, its rivals and the finding. Each is written plainly. The
/// archive may have seen only some of the rows, so the formulas are refitted on all of them, and measured on all.
[[nodiscard]] Summary summaryOf(std::vector<const Ranked*> ranking, std::span<const Ranked* const> contenders,
                                const SearchedRows& rows, Budget& budget);

}  // namespace blockfit
