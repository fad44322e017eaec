#pragma once

#include "core/view/curves.h"
#include "core/view/plot/plot_content.h"

namespace blockfit {

/// One panel of the rows with the curve, as its two plots. Their series start with the rows of each group.
struct CurveContents {
    PlotContent values;
    PlotContent residuals;
};

[[nodiscard]] CurveContents curveContents(const Problem& problem, const CurvePlot& plot, const CurvePanel& panel);

struct OverlaidModel {
    Expression formula;
    std::string name;
    int colour = 0;
};

/// Several models' curves over the rows, against one input.
[[nodiscard]] PlotContent overlayContent(const ModelCurves& curves, const CurveRequest& request,
                                         std::span<const OverlaidModel> models);

}  // namespace blockfit
