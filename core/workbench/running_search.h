#pragma once

#include "core/project/project.h"

namespace blockfit {

// For a front end that shows a search while it runs, and lets the user go on working.

/// Splits each equation's rows by its options, which takes a moment on a large table. A system keeps its own.
[[nodiscard]] Project withRowsSplit(Project project);

/// Shows what a running search has found so far. The errors of those models may come from a subsample.
[[nodiscard]] Equation withProgress(Equation equation, Progress progress);

/// Such a project made fit to save, beside the user's work from before the search where that is on the same rows.
[[nodiscard]] Project interrupted(Project running, const Project& before);

/// A search's outcome, with the formulas that the user fitted to the same rows and targets before any search.
[[nodiscard]] Project withEarlierFormulas(Project finished, const Project& earlier);

/// A search's outcome, with each model that the user picked while it ran still in hand, if that lasted and no lock
/// would be lost.
[[nodiscard]] Project withPicksKept(Project finished, const Project& running);

}  // namespace blockfit
