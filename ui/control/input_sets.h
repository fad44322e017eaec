#pragma once

#include "ui/control/input.h"

// An input whose goal is several targets or a system.

namespace blockfit {

/// Gives the columns the parts that they most likely play for another goal, and makes the problem.
[[nodiscard]] Input withGoal(Input input, Goal goal);

/// Gives the input its plain set and its notes. Throws InputError.
void makeSet(Input& input);
/// The plain set, with what is known of each member. Throws InputError.
[[nodiscard]] ProjectSet knownSet(const Input& input);

/// The input of a set's first member, made into that of the whole set.
[[nodiscard]] Input withRowsOfSet(Input input, const ProjectSet& set);

}  // namespace blockfit
