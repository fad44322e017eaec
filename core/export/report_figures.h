#pragma once

#include "core/export/outline.h"
#include "core/project/study.h"

// The report's plots, each as one or more <figure> elements.

namespace blockfit {

/// CSS that recolours the plots on a dark page.
[[nodiscard]] std::string darkFigureRules();

/// A paragraph, if the plots leave rows out.
[[nodiscard]] std::string samplingNote(const Study& study);

/// Predicted against actual, and the residuals against the prediction and against the first few inputs. With
/// a tolerance, the error against those.
[[nodiscard]] std::string accuracyFigures(const Study& study, const Expression& expression);

/// The first few factors, each beside what the rows say of it.
[[nodiscard]] std::string factorFigures(const Study& study, const Expression& expression, const Part& tree);

[[nodiscard]] std::string frontFigure(const Equation& equation, std::span<const Model> front);

}  // namespace blockfit
