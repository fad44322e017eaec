#pragma once

#include "core/score/summary.h"
#include "ui/plots/plot_content.h"

namespace blockfit {

class Inspection;

// These go through the rows, so they are for Plot::compute().

[[nodiscard]] PlotContent fitContent(const Study& study, const Expression& expression);
/// Against an input, or with none, against the prediction.
[[nodiscard]] PlotContent residualContent(const Study& study, const Expression& expression, std::optional<int> input);
[[nodiscard]] PlotContent partContent(const Study& study, const Expression& expression, const Part& part,
                                      const QString& title);

/// A line for each factor, whose ids are outline items. `only` leaves out those outside one item.
[[nodiscard]] PlotContent convergenceContent(const Inspection& inspection, std::optional<int> only = {});
/// Its ids are indices into Project::models().
[[nodiscard]] PlotContent frontContent(const Inspection& inspection);
[[nodiscard]] PlotContent pairContent(const PairTest& test, const QString& swept, const QString& held);

}  // namespace blockfit
