#pragma once

#include "core/fit/formula_fit.h"
#include "core/project/project.h"
#include "core/workbench/workbench.h"

// Results for people. Constants are rounded, and every error is that of the formula as printed.

namespace blockfit::cli {

/// The model, its errors, its blocks and factors, and the front.
[[nodiscard]] std::string searchText(const Project& project);

/// The fitted formula, and its parameters with their standard errors.
[[nodiscard]] std::string fitText(const OwnFit& own);

/// The recommended formula, what repeating its search showed, and each fold.
[[nodiscard]] std::string validationText(const Project& project, const Validation& validation);

}  // namespace blockfit::cli
