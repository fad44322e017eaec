#pragma once

#include "core/view/plot/plot_scale.h"
#include "core/view/plot/plot_style.h"

#include <span>
#include <string>

// Lays a PlotContent out as a Drawing. A plot on its own page takes frameOn() and drawPlot(); a figure of several
// panels places the frames itself.

namespace blockfit {

/// A page with nothing on it.
[[nodiscard]] Drawing blankPage(Point2 size, const PlotStyle& style);

/// The frame that leaves room on a page for the heading, the legend, the labels and the colour bar.
[[nodiscard]] PlotFrame frameOn(Point2 pageSize, const PlotContent& content, const PlotScale& x, const PlotScale& y,
                                const PlotStyle& style);
/// With nothing to plot, it has only the heading.
[[nodiscard]] Drawing drawPlot(Point2 pageSize, const PlotContent& content, const PlotFrame& frame,
                               const PlotStyle& style, const std::string& heading = {});

/// The series with their axes. An upper plot has no labels across, and only with `labelledUp` are there any up.
void drawPanel(Drawing& drawing, const PlotContent& content, const PlotFrame& frame, const PlotStyle& style,
               bool labelledUp = true);
/// Of the labels of a vertical scale.
[[nodiscard]] double widestTickLabel(const PlotScale& scale, double height, const PlotStyle& style);
/// From a top left corner to the page's right edge, on as many lines as it takes. Returns its height.
double drawLegend(Drawing& drawing, std::span<const PlotSeries> series, Point2 corner, const PlotStyle& style,
                  const std::string& title = {});

}  // namespace blockfit
