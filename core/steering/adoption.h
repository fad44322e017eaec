#pragma once

#include "core/project/project.h"
#include "core/steering/steer.h"

namespace blockfit {

/// What an action leaves, and what it did.
struct Continued {
    Project project;
    Step step;
};
/// Takes up a step's draft, and lists it among the user's own models in place of the edit that it came from.
/// Its runners-up, if any, go to the factor with these variables.
[[nodiscard]] Project afterStep(Project project, const Step& step, const std::vector<int>& variables = {});

/// Takes one of models() in hand.
[[nodiscard]] Project withChoice(Project project, const Model& model);
[[nodiscard]] Project withLocks(Project project, std::span<const Part> parts, bool locked);

/// Recommends the model in hand, with a verdict of its own, if the objective ranks it clearly above the recommended
/// one. That stays on the front. Otherwise nothing changes.
[[nodiscard]] Project withBetterRecommended(Project project);

}  // namespace blockfit
