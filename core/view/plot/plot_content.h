#pragma once

#include "core/problem/problem.h"
#include "core/view/plot/geometry.h"
#include "core/view/plots.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace blockfit {

struct PlotRange {
    double low = 0;
    double high = 1;
};

enum class SeriesStyle {
    Line,   ///< It breaks at NaN, and across a pole.
    Steps,  ///< A line that holds each value until the next, with a dot at the last.
    Guide,  ///< A dashed line across the whole plot, through two points. It plays no part in the ranges.
    Dots,
    Diamonds,  ///< For held-out rows, so that their shape tells them apart too.
    Crosses,   ///< For outliers.
    Markers,   ///< Large dots that can be clicked.
    Ring,      ///< Around a marker.
    Band       ///< A tinted area, whose points go round its edge.
};

/// How many colours a palette has for series. From this index on they are grey.
constexpr int seriesColourCount = 6;

struct PlotSeries {
    std::string name;  ///< For the legend and the tooltips. May be empty.
    SeriesStyle style = SeriesStyle::Dots;
    int colour = -1;  ///< Of the palette's series; -1 is the colour of text.
    int groups = 0;   ///< If it is one of so many groups, each of which needs its own colour.
    std::vector<Point2> points;

    // One for each point, or empty:
    std::vector<int> ids;           ///< What a click reports, or else a row's line.
    std::vector<double> shades;     ///< Its value on the heat map's scale.
    std::vector<double> bars;       ///< Its error bar to either side.
    std::vector<std::string> tips;  ///< See DrawnShape::tip.

    std::string idName;  ///< Of ids that cannot be clicked: "line".
    bool strong = false;
    bool faint = false;
    bool pinned = false;  ///< A point above or below the frame is shown on its edge.
    bool inLegend = true;

    [[nodiscard]] bool showsRows() const {
        return style == SeriesStyle::Dots || style == SeriesStyle::Diamonds || style == SeriesStyle::Crosses;
    }
};

struct HeatMap {
    FactorGrid grid;
    PlotRange scale;
};

struct PlotAxis {
    std::string title;
    bool logarithmic = false;
    bool whole = false;                        ///< Ticks at whole numbers only.
    std::optional<PlotRange> range;            ///< Unset, it holds all the points.
    std::shared_ptr<const Variable> variable;  ///< What it shows, if that is one of a problem's variables.
};

/// An axis for one of a problem's variables, whose ticks then suit it: groups have their labels.
[[nodiscard]] PlotAxis axisOf(const Variable& variable);

/// Two plots one above the other share an axis, and have neither heading nor legend.
enum class Stacking { Alone, Upper, Lower };

/// What a plot shows, in the data's coordinates, for the window, a figure and a report alike. All its text is plain.
struct PlotContent {
    PlotAxis x;
    PlotAxis y;
    std::vector<PlotSeries> series;
    std::optional<HeatMap> heatMap;
    std::string message;  ///< Shown in place of a plot that has nothing to draw.
    Stacking stacking = Stacking::Alone;

    [[nodiscard]] bool isEmpty() const {
        return !heatMap && std::ranges::all_of(series, [](const PlotSeries& each) {
            return each.points.empty() || each.style == SeriesStyle::Guide;
        });
    }
    /// For screen readers.
    [[nodiscard]] std::string description() const { return isEmpty() ? message : y.title + " against " + x.title; }
};

}  // namespace blockfit
