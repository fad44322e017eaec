#pragma once

#include "core/inference/rounding.h"
#include "core/workbench/workbench.h"

// The JSON that scripts read; docs/command-line.md lists its keys. A number that is not finite is written as null.

namespace blockfit {

/// equation.model() as `shown`, with the equation's search.
[[nodiscard]] std::string modelJson(const Equation& equation, const RoundedModel& shown);
/// The same at full precision.
[[nodiscard]] std::string modelJson(const Equation& equation);

/// The same for an equation whose model is a formula of the user's own, just fitted.
[[nodiscard]] std::string fitJson(const OwnFit& own);

/// A validation of the equation's search.
[[nodiscard]] std::string validationJson(const Equation& equation, const Validation& validation);

}  // namespace blockfit
