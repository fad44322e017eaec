#pragma once

#include "core/view/curves.h"
#include "ui/plots/plot_content.h"

namespace blockfit {

/// One panel of the rows with the curve, as its two plots.
struct CurveContents {
    PlotContent values;
    PlotContent residuals;
};

[[nodiscard]] CurveContents curveContents(const Problem& problem, const CurvePlot& plot, const CurvePanel& panel);

struct OverlaidModel {
    Expression formula;
    QString name;
    int colour = 0;
};

/// Several models' curves over the rows, against one input.
[[nodiscard]] PlotContent overlayContent(const ModelCurves& curves, const CurveRequest& request,
                                         std::span<const OverlaidModel> models);

/// Gives a series the colour of one of so many groups.
void colourAsGroup(PlotSeries& series, std::size_t place, std::size_t groups);

}  // namespace blockfit
