#pragma once

#include "core/view/plots.h"

#include <QColor>
#include <QPointF>
#include <QString>

namespace blockfit {

struct Interval {
    double low = 0;
    double high = 1;
};

enum class SeriesStyle {
    Line,
    Steps,  ///< A line that holds each value until the next, with a dot at the last.
    Guide,  ///< A dashed line across the whole plot, through two points. It plays no part in the ranges.
    Dots,
    Diamonds,  ///< For held-out rows, so that their shape tells them apart too.
    Crosses,   ///< For outliers, in the colour of a fault.
    Markers,   ///< Large dots that can be clicked.
    Ring,      ///< Around a marker.
    Band       ///< A tinted area, whose points go round its edge.
};

struct PlotSeries {
    QString name;  ///< For the legend and the tooltips. May be empty.
    SeriesStyle style = SeriesStyle::Dots;
    int colour = -1;  ///< Of Theme::series; -1 is the colour of text.
    std::vector<QPointF> points;
    std::vector<int> ids;        ///< For each point, or empty: what Plot::picked() reports, or else a row's line.
    std::vector<double> shades;  ///< For each point, or empty: its value on the heat map's scale.
    bool strong = false;
    bool faint = false;
    QString idName;            ///< Of ids that are not picked: "line".
    QColor ink;                ///< If valid, in place of `colour`.
    std::vector<double> bars;  ///< For each point, or empty: its error bar to either side.
    bool pinned = false;       ///< A point above or below the frame is shown on its edge.
    bool inLegend = true;
};

struct HeatMap {
    FactorGrid grid;
    Interval scale;
};

struct PlotAxis {
    QString title;
    bool logarithmic = false;
    bool whole = false;                        ///< Ticks at whole numbers only.
    std::optional<Interval> range;             ///< Unset, it holds all the points.
    std::shared_ptr<const Variable> variable;  ///< What it shows, if that is one of a problem's variables.
};

/// An axis for one of a problem's variables, whose ticks then suit it: groups have their labels.
[[nodiscard]] PlotAxis axisOf(const Variable& variable);

/// Two plots one above the other share an axis, and have neither heading nor legend.
enum class Stacking { Alone, Upper, Lower };

/// What a plot shows. It is a plain value that any thread may make, and all its text is plain.
struct PlotContent {
    PlotAxis x;
    PlotAxis y;
    std::vector<PlotSeries> series;
    std::optional<HeatMap> heatMap;
    QString message;  ///< Shown in place of a plot that has nothing to draw.
    Stacking stacking = Stacking::Alone;
};

}  // namespace blockfit
