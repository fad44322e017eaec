#pragma once

#include "core/inference/rounding.h"
#include "core/workbench/workbench.h"

// The JSON that scripts read; docs/command-line.md lists its keys. A number that is not finite is written as null.

namespace blockfit {

/// project.model() as `shown`, with the project's search.
[[nodiscard]] std::string modelJson(const Project& project, const RoundedModel& shown);
/// The same at full precision.
[[nodiscard]] std::string modelJson(const Project& project);

/// The same for a project whose model is a formula of the user's own, just fitted.
[[nodiscard]] std::string fitJson(const OwnFit& own);

/// A validation of the project's search.
[[nodiscard]] std::string validationJson(const Project& project, const Validation& validation);

}  // namespace blockfit
