#pragma once

#include "core/fit/formula_fit.h"
#include "core/project/project.h"
#include "core/workbench/workbench.h"

// Results for people. Constants are rounded, and every error is that of the formula as printed.

namespace blockfit::cli {

/// For each target the model, its errors, its blocks and factors, and the front; or else a system and its verdict.
[[nodiscard]] std::string searchText(const Project& project);

/// The fitted formula, and its parameters with their standard errors.
[[nodiscard]] std::string fitText(const OwnFit& own);

/// The recommended formula, what repeating its search showed, and each fold.
[[nodiscard]] std::string validationText(const Equation& equation, const Validation& validation);

}  // namespace blockfit::cli
