#pragma once

#include "ui/control/input.h"

// An input whose goal is several targets or a system.

namespace blockfit {

/// Gives the columns the parts that they most likely play for another goal, and makes the problem.
[[nodiscard]] Input withGoal(Input input, Goal goal);

/// Gives the input its plain project and its notes. Throws InputError.
void makeSeveralProblems(Input& input);

/// Widens the input of a project's first equation to the table, the selection and the plan of them all.
void takeColumnsOf(Input& input, const Project& project);

}  // namespace blockfit
