#pragma once

#include "ui/plots/plot_scale.h"

#include <QColor>
#include <QFont>
#include <QMargins>

class QFontMetrics;
class QPainter;

// The parts of a plot that Qt Charts is not asked for: its scatter series slow down past a few hundred points, it
// reads titles as markup, and it has no heat map.

namespace blockfit {

struct PlotTicks {
    std::vector<PlotScale::Tick> x;
    std::vector<PlotScale::Tick> y;
};

[[nodiscard]] QFont plotFont();
[[nodiscard]] QColor colourOf(const PlotSeries& series);
/// The room that the title, the legend, the ticks and the colour scale need around the frame.
[[nodiscard]] QMargins plotMargins(const PlotContent& content, const PlotTicks& ticks, const QFontMetrics& metrics,
                                   int width);

void paintHeatMap(QPainter& painter, const HeatMap& map, const PlotFrame& frame);
/// Rows go under the lines, and marks over them.
enum class PointLayer { Rows, Marks };
void paintPoints(QPainter& painter, const PlotContent& content, const PlotFrame& frame, PointLayer layer);
/// Returns the height that it takes. With no painter, it only measures.
int paintLegend(QPainter* painter, const PlotContent& content, const QFontMetrics& metrics, const QRectF& room);
/// All that is outside the frame, but for the title.
void paintSurround(QPainter& painter, const QRectF& whole, const PlotContent& content, const PlotFrame& frame,
                   const PlotTicks& ticks);

}  // namespace blockfit
