#include "core/view/curve_plots.h"

#include "core/view/wording.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

PlotAxis axisOver(PlotAxis axis, const CurveAxis& range) {
    axis.logarithmic = range.logarithmic;
    axis.range = {range.low, range.high};
    return axis;
}

std::size_t placeOfGroup(const CurvePlot& plot, int group) {
    return group < 0 ? 0 : std::ranges::find(plot.groups, group) - plot.groups.begin();
}

void colourAsGroup(PlotSeries& series, const CurvePlot& plot, int group) {
    series.colour = static_cast<int>(placeOfGroup(plot, group));
    series.groups = static_cast<int>(plot.groups.size());
}

/// A series for each group, and then the outliers.
std::vector<PlotSeries> curveRowSeries(const Problem& problem, const CurvePlot& plot, const CurvePanel& panel,
                                       double CurveRow::*value) {
    std::vector<PlotSeries> series;
    for (const int group : plot.groups) {
        series.push_back({problem.inputs[problem.groupInput().value_or(0)].groups[group]});
        colourAsGroup(series.back(), plot, group);
    }
    if (series.empty()) series.push_back({"Rows", SeriesStyle::Dots, 0});
    series.push_back({.name = "Outliers", .style = SeriesStyle::Crosses, .pinned = true});
    for (const CurveRow& row : panel.rows) {
        PlotSeries& kind = row.outlier ? series.back() : series[placeOfGroup(plot, row.group)];
        kind.points.push_back({row.x, row.*value});
        kind.ids.push_back(static_cast<int>(problem.lineOf(row.row)));
        if (problem.samples.hasErrorBars && value == &CurveRow::y) kind.bars.push_back(row.errorBar);
    }
    for (PlotSeries& kind : series) kind.idName = rowNoun(problem);
    return series;
}

PlotSeries curveLine(const std::string& name, const CurvePanel& panel, const Curve& curve) {
    PlotSeries line{name, SeriesStyle::Line};
    for (std::size_t i = 0; i < panel.xs.size(); ++i) line.points.push_back({panel.xs[i], curve.values[i]});
    return line;
}

/// A series for each stretch on which the band is known.
void addBands(std::vector<PlotSeries>& series, const PlotSeries& line, const CurvePanel& panel, const Bounds& band) {
    for (std::size_t first = 0; first < band.lower.size(); ++first) {
        PlotSeries area{.style = SeriesStyle::Band, .colour = line.colour, .groups = line.groups};
        std::size_t end = first;
        for (; end < panel.xs.size() && !std::isnan(band.lower[end] + band.upper[end]); ++end)
            area.points.push_back({panel.xs[end], band.lower[end]});
        for (std::size_t i = end; i-- > first;) area.points.push_back({panel.xs[i], band.upper[i]});
        if (!area.points.empty()) series.push_back(std::move(area));
        first = end;
    }
}

PlotContent rowsInPanel(const Problem& problem, const CurvePlot& plot, const CurvePanel& panel) {
    return {axisOver(axisOf(problem.inputs[panel.input]), panel.x),
            axisOver(axisOf(problem.target), plot.y),
            curveRowSeries(problem, plot, panel, &CurveRow::y),
            {},
            "The formula has no value here."};
}

}  // namespace

CurveContents curveContents(const Problem& problem, const CurvePlot& plot, const CurvePanel& panel) {
    PlotContent values = rowsInPanel(problem, plot, panel);
    values.stacking = Stacking::Upper;
    for (const Curve& curve : panel.curves) {
        PlotSeries line = curveLine("Model", panel, curve);
        line.inLegend = curve.group < 0;
        if (curve.group >= 0) colourAsGroup(line, plot, curve.group);
        addBands(values.series, line, panel, curve.band);
        values.series.push_back(std::move(line));
    }
    if (const double held = plot.held[panel.input]; plot.rowsMoved)
        values.series.push_back(
            {.style = SeriesStyle::Line, .points = {{held, plot.y.low}, {held, plot.y.high}}, .faint = true});
    PlotContent residuals{.x = values.x,
                          .y = axisOver({plot.residualTitle}, plot.residual),
                          .series = curveRowSeries(problem, plot, panel, &CurveRow::residual),
                          .stacking = Stacking::Lower};
    residuals.series.push_back({.style = SeriesStyle::Guide, .points = {{0, 0}, {1, 0}}});
    if (!panel.errors.empty()) residuals.series = panel.errors;
    return {std::move(values), std::move(residuals)};
}

PlotContent overlayContent(const ModelCurves& curves, const CurveRequest& request,
                           std::span<const OverlaidModel> models) {
    const CurvePlot plot = curves.plot(request);
    const CurvePanel& panel = plot.panels.front();
    PlotContent content = rowsInPanel(curves.problem(), plot, panel);
    // The colours are for the models.
    for (PlotSeries& rows : content.series) {
        rows.colour = seriesColourCount;
        rows.groups = 0;
        rows.inLegend = false;
    }
    for (const OverlaidModel& model : models)
        for (bool first = true; const Curve& curve : curves.curvesOf(model.formula, plot, panel)) {
            PlotSeries& line = content.series.emplace_back(curveLine(model.name, panel, curve));
            line.colour = model.colour;
            line.inLegend = std::exchange(first, false);
        }
    if (plot.rowsMoved) content.x.title += ", with the other inputs held";
    return content;
}

}  // namespace blockfit
