#pragma once

#include "core/view/plot/plot_scale.h"
#include "core/view/plot/plot_style.h"

namespace blockfit {

/// Adds what lies within the frame: the heat map, bands, rows, lines and markers, in that order.
void drawSeries(Drawing& drawing, const PlotContent& content, const PlotFrame& frame, const PlotStyle& style);

/// Adds a series' symbol, for a legend.
void drawKey(Drawing& drawing, const PlotSeries& series, Point2 at, const PlotStyle& style);

/// values[j * columns + i] is in column i, and in row j from the bottom. NaN is left clear.
[[nodiscard]] DrawnImage heatImage(std::span<const double> values, std::size_t columns, PlotRange scale, PageBox box,
                                   PageBox clip);

}  // namespace blockfit
