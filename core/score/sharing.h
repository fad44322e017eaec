#pragma once

#include "core/base/budget.h"
#include "core/score/objective.h"

namespace blockfit {

/// Decides for each fitted parameter of a formula whether the groups share it, by the objective: starting from all
/// shared, it changes the one that gains most until none does. `known` overrules it. Every parameter gets a name.
[[nodiscard]] Ranked withSharingChosen(const Expression& formula, const Objective& objective, const Problem& known,
                                       Budget& budget);

/// The same with every parameter by group that may be.
[[nodiscard]] Ranked withAllByGroup(const Expression& formula, const Objective& objective, const Problem& known,
                                    Budget& budget);

/// A named parameter as one number for all the problem's groups, or with that number for each of them. Not refitted.
[[nodiscard]] Expression withSharing(const Expression& formula, ParameterName name, bool shared,
                                     const Problem& problem);

}  // namespace blockfit
