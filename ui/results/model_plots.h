#pragma once

#include "core/project/project.h"
#include "ui/plots/plot_content.h"

namespace blockfit {

class Inspection;

// These go through the rows, so they are for Plot::compute().

[[nodiscard]] PlotContent fitContent(const Study& study, const Expression& expression);
/// Against an input, or with none, against the prediction.
[[nodiscard]] PlotContent residualContent(const Study& study, const Expression& expression, std::optional<int> input);
[[nodiscard]] PlotContent partContent(const Study& study, const Expression& expression, const Part& part,
                                      const QString& title);

/// A line for the whole model and for each factor that has a colour, which ends at the figure that the tree gives. The
/// ids are outline items. `only` leaves out what is outside one item.
[[nodiscard]] PlotContent convergenceContent(const Inspection& inspection, std::optional<int> only = {});
/// `models` are project.models(), perhaps rounded. `chosen`, unless it is -1, and the ids are indices into them.
/// `rows` names those that the errors are measured on.
[[nodiscard]] PlotContent frontContent(const Project& project, std::span<const Model> models, int chosen,
                                       const QString& rows);
[[nodiscard]] PlotContent pairContent(const PairTest& test, const QString& swept, const QString& held);

}  // namespace blockfit
