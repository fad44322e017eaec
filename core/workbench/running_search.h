#pragma once

#include "core/project/project.h"

namespace blockfit {

/// Shows what a running search has found so far. The errors of those models may come from a subsample.
[[nodiscard]] Project withProgress(Project project, Progress progress);
/// Such a project made fit to save, beside the user's work from before the search if that is on the same rows.
[[nodiscard]] Project interrupted(Project running, const Project& before);
/// A search's outcome, with the model that the user picked while it ran still in hand, if that lasted and no lock
/// would be lost.
[[nodiscard]] Project withPickKept(Project finished, const Project& running);

}  // namespace blockfit
