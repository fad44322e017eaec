#pragma once

#include "core/project/equation.h"
#include "core/steering/steer.h"

namespace blockfit {

/// What an action leaves, and what it did.
struct Steered {
    Equation equation;
    Step step;
    bool promoted = false;  ///< Whether the step has made its model the recommended one.
};
/// Takes up a step's draft, and lists it among the user's own models in place of the edit that it came from.
/// Its runners-up, if any, go to the factor with these variables.
[[nodiscard]] Equation afterStep(Equation equation, const Step& step, const std::vector<int>& variables = {});

/// afterStep(), and then withBetterRecommended() if the step changed the model.
[[nodiscard]] Steered adopted(Equation equation, Step step, const std::vector<int>& variables = {});

/// Takes one of models() in hand.
[[nodiscard]] Equation withChoice(Equation equation, const Model& model);
[[nodiscard]] Equation withLocks(Equation equation, std::span<const Part> parts, bool locked);

/// Recommends the model in hand, with a verdict of its own, if the objective ranks it clearly above all that the
/// search weighed. The former recommendation stays on the front. Otherwise nothing changes, as also on estimated rates,
/// which cannot tell.
[[nodiscard]] Equation withBetterRecommended(Equation equation);

}  // namespace blockfit
