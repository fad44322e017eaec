#pragma once

#include "core/project/equation.h"
#include "core/view/plot/plot_content.h"

namespace blockfit {

// These go through the rows, so a window makes them on another thread.

[[nodiscard]] PlotContent fitContent(const Study& study, const Expression& expression,
                                     std::size_t maxPoints = defaultPlotPoints);
/// Against an input, or with none, against the prediction.
[[nodiscard]] PlotContent residualContent(const Study& study, const Expression& expression, std::optional<int> input,
                                          std::size_t maxPoints = defaultPlotPoints);
[[nodiscard]] PlotContent partContent(const Study& study, const Expression& expression, const Part& part,
                                      const std::string& title, std::size_t maxPoints = defaultPlotPoints);

/// `models` are equation.models(), perhaps rounded. `chosen`, unless it is -1, and the ids are indices into them.
/// `rows` names those that the errors are measured on. With a tolerance, it shows the worst errors.
[[nodiscard]] PlotContent frontContent(const Equation& equation, std::span<const Model> models, int chosen,
                                       const std::string& rows);
[[nodiscard]] PlotContent pairContent(const PairTest& test, const std::string& swept, const std::string& held);

}  // namespace blockfit
