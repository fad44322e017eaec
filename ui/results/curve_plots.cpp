#include "ui/results/curve_plots.h"

#include "core/export/figure.h"
#include "core/view/wording.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"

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

/// A series for each group, and then the outliers.
std::vector<PlotSeries> curveRowSeries(const Problem& problem, const CurvePlot& plot, const CurvePanel& panel,
                                       double CurveRow::*value) {
    std::vector<PlotSeries> series;
    for (const int group : plot.groups) {
        series.push_back({toQt(problem.inputs[problem.groupInput().value_or(0)].groups[group])});
        colourAsGroup(series.back(), placeOfGroup(plot, group), plot.groups.size());
    }
    if (series.empty()) series.push_back({"Rows", SeriesStyle::Dots, 0});
    series.push_back({.name = "Outliers", .style = SeriesStyle::Crosses, .pinned = true});
    for (const CurveRow& row : panel.rows) {
        PlotSeries& kind = row.outlier ? series.back() : series[placeOfGroup(plot, row.group)];
        kind.points.emplace_back(row.x, row.*value);
        kind.ids.push_back(static_cast<int>(problem.lineOf(row.row)));
        if (problem.samples.hasErrorBars && value == &CurveRow::y) kind.bars.push_back(row.errorBar);
    }
    for (PlotSeries& kind : series) kind.idName = rowNoun(problem);
    return series;
}

PlotSeries curveLine(const QString& name, const CurvePanel& panel, const Curve& curve) {
    PlotSeries line{name, SeriesStyle::Line};
    for (std::size_t i = 0; i < panel.xs.size(); ++i) line.points.emplace_back(panel.xs[i], curve.values[i]);
    return line;
}

/// A series for each stretch on which the band is known.
void addBands(std::vector<PlotSeries>& series, const PlotSeries& line, const CurvePanel& panel, const Bounds& band) {
    for (std::size_t first = 0; first < band.lower.size(); ++first) {
        PlotSeries area{.style = SeriesStyle::Band, .colour = line.colour, .ink = line.ink};
        std::size_t end = first;
        for (; end < panel.xs.size() && !std::isnan(band.lower[end] + band.upper[end]); ++end)
            area.points.emplace_back(panel.xs[end], band.lower[end]);
        for (std::size_t i = end; i-- > first;) area.points.emplace_back(panel.xs[i], band.upper[i]);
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

void colourAsGroup(PlotSeries& series, std::size_t place, std::size_t groups) {
    if (groups <= Theme::seriesCount)
        series.colour = static_cast<int>(place);
    else
        series.ink = QColor(groupColour(place, groups));
}

CurveContents curveContents(const Problem& problem, const CurvePlot& plot, const CurvePanel& panel) {
    PlotContent values = rowsInPanel(problem, plot, panel);
    values.stacking = Stacking::Upper;
    for (const Curve& curve : panel.curves) {
        PlotSeries line = curveLine("Model", panel, curve);
        line.inLegend = curve.group < 0;
        if (curve.group >= 0) colourAsGroup(line, placeOfGroup(plot, curve.group), plot.groups.size());
        addBands(values.series, line, panel, curve.band);
        values.series.push_back(std::move(line));
    }
    if (const double held = plot.held[panel.input]; plot.rowsMoved)
        values.series.push_back(
            {.style = SeriesStyle::Line, .points = {{held, plot.y.low}, {held, plot.y.high}}, .faint = true});
    PlotContent residuals{.x = values.x,
                          .y = axisOver({toQt(plot.residualTitle())}, plot.residual),
                          .series = curveRowSeries(problem, plot, panel, &CurveRow::residual),
                          .stacking = Stacking::Lower};
    residuals.series.push_back({.style = SeriesStyle::Guide, .points = {{0, 0}, {1, 0}}});
    return {std::move(values), std::move(residuals)};
}

PlotContent overlayContent(const ModelCurves& curves, const CurveRequest& request,
                           std::span<const OverlaidModel> models) {
    const CurvePlot plot = curves.plot(request);
    const CurvePanel& panel = plot.panels.front();
    PlotContent content = rowsInPanel(curves.problem(), plot, panel);
    // The colours are for the models.
    for (PlotSeries& rows : content.series) {
        rows.colour = Theme::seriesCount;
        rows.ink = QColor();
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
