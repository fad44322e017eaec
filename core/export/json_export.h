#pragma once

#include "core/fit/formula_fit.h"
#include "core/workbench/project.h"

// The JSON that scripts read; docs/command-line.md lists its keys. A number that is not finite is written as null.

namespace blockfit {

/// `model` with the project's search. The model is project.model(), perhaps rounded.
[[nodiscard]] std::string modelJson(const Project& project, const Model& model);

/// The same for a project whose model is a formula of the user's own, just fitted.
[[nodiscard]] std::string fitJson(const Project& project, const FormulaFit& fit, std::span<const std::string> notes);

}  // namespace blockfit
