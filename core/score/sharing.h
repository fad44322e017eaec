#pragma once

#include "core/base/budget.h"
#include "core/score/objective.h"

namespace blockfit {

/// Of the formulas whose sharing is chosen for a problem.
[[nodiscard]] Source sourceOfSharing(const Problem& known);

/// Decides for each fitted parameter of a formula whether the groups share it, by the objective: a best-first search
/// from all shared, one change at a time. `known` overrules it. Every parameter gets a name.
[[nodiscard]] Ranked withSharingChosen(const Expression& formula, const Objective& objective, const Problem& known,
                                       Budget& budget);

/// The same with every parameter by group that may be.
[[nodiscard]] Ranked withAllByGroup(const Expression& formula, const Objective& objective, const Problem& known,
                                    Budget& budget);

/// A named parameter as one number for all the problem's groups, or with that number for each of them. Not refitted.
[[nodiscard]] Expression withSharing(const Expression& formula, ParameterName name, bool shared,
                                     const Problem& problem);

}  // namespace blockfit
