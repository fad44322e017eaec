#pragma once

#include "core/view/curves.h"
#include "core/view/plot/drawing.h"

#include <map>
#include <string>

namespace blockfit {

struct FigureOptions {
    // In millimetres. With 0, the figure is one column wide for one panel, and two columns for more.
    int width = 0;
    int height = 0;
    std::string targetLabel;                 ///< As labelRuns() reads it. Empty, it is the name with its unit.
    std::map<int, std::string> inputLabels;  ///< Likewise.
    bool residuals = true;
    CurveRequest curves;
};

/// The rows with the model's curve, its band and the residuals beneath, for print. Its description is its caption.
/// Throws InputError for a size that cannot hold it.
[[nodiscard]] Drawing drawFigure(const ModelCurves& curves, const FigureOptions& options);

}  // namespace blockfit
