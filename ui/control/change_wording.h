#pragma once

#include "core/steering/adoption.h"
#include "core/steering/own_formula.h"

#include <QString>

namespace blockfit {

/// "Edit a factor: RMSE on all rows 0.12 → 0.034, 3.5 times lower."
[[nodiscard]] QString changeSentence(const Steered& steered);

/// The parameters of a formula that was just fitted to `original` or to a transformation of its target, and its rank.
[[nodiscard]] QString ownFitSentence(const OwnFit& own, const Problem& original, const Equation& before);

}  // namespace blockfit
