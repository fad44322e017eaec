#pragma once

#include "core/view/plot/plot_style.h"

#include <QFont>

namespace blockfit {

/// For paintDrawing().
[[nodiscard]] QFont screenFont();
/// With the current theme's colours, and the metrics of screenFont().
[[nodiscard]] PlotStyle screenStyle();

}  // namespace blockfit
