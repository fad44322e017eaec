#pragma once

#include "core/export/outline.h"
#include "core/workbench/study.h"

// The report's plots, each as one or more <figure> elements.

namespace blockfit {

/// Predicted against actual, and the residuals against the prediction and against the first few inputs.
[[nodiscard]] std::string accuracyFigures(const Study& study, const Expression& expression);

/// The first few factors, each beside what the rows say of it.
[[nodiscard]] std::string factorFigures(const Study& study, const Expression& expression, const Part& tree);

[[nodiscard]] std::string frontFigure(const Project& project, std::span<const ShownMember> front);

}  // namespace blockfit
