#pragma once

#include "core/export/outline.h"
#include "core/project/study.h"

// The report's plots, each as one or more <figure> elements.

namespace blockfit {

/// A paragraph on what the marks in the plots mean.
[[nodiscard]] std::string rowLegend(const Study& study, const Expression& expression);

/// Predicted against actual, and the residuals against the prediction and against the first few inputs.
[[nodiscard]] std::string accuracyFigures(const Study& study, const Expression& expression);

/// The first few factors, each beside what the rows say of it.
[[nodiscard]] std::string factorFigures(const Study& study, const Expression& expression, const Part& tree);

[[nodiscard]] std::string frontFigure(const Project& project, std::span<const Model> front);

}  // namespace blockfit
