#include "core/view/factor_plots.h"

#include "core/search/factor_misfit.h"
#include "core/view/model_plots.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

PlotSeries curveOver(const std::vector<double>& xs, const std::vector<double>& values, SeriesStyle style) {
    PlotSeries line{.style = style};
    for (std::size_t i = 0; i < values.size(); ++i) line.points.push_back({xs[i], values[i]});
    return line;
}

}  // namespace

PlotContent panelContent(const Problem& problem, const FactorPlot& plot) {
    PlotSeries rows{.style = SeriesStyle::Dots, .colour = 0};
    for (const PlotPoint& point : plot.scatter.points)
        if (point.role != RowRole::Outlier) rows.points.push_back({point.x, point.y});
    PlotContent content{.y = {.range = PlotRange{plot.low, plot.high}}, .series = {rows}, .stacking = Stacking::Lower};
    if (plot.variables.size() == 1) {
        content.x = axisOf(problem.inputs[plot.variables.front()]);
        const bool overGroups = plot.variables.front() == problem.groupInput();
        content.series.push_back(
            curveOver(plot.grid.xs, plot.grid.values, overGroups ? SeriesStyle::Markers : SeriesStyle::Line));
        for (const std::vector<double>& values : plot.groupCurves)
            content.series.emplace_back(curveOver(plot.grid.xs, values, SeriesStyle::Line)).faint = true;
    } else if (!rows.points.empty()) {
        const auto [least, most] = std::ranges::minmax(rows.points, {}, &Point2::x);
        const PlotRange range{std::max(least.x, plot.low), std::min(most.x, plot.high)};
        content.x = {.title = "the factor's value", .range = range};
        content.series.push_back(
            {.style = SeriesStyle::Line, .points = {{range.low, range.low}, {range.high, range.high}}});
    }
    return content;
}

PlotContent trialsContent(const Study& study, const Expression& expression, Part factor, const std::string& title,
                          std::span<const FactorTrial> trials, std::size_t chosen) {
    const bool sharesPlot = factor.variables.size() == 1 && factor.variables.front() != study.problem().groupInput();
    if (!sharesPlot && chosen < trials.size()) factor.expression = trials[chosen].curve;
    PlotContent content = partContent(study, expression, factor, title);
    if (!sharesPlot || trials.size() < 2) return content;
    for (PlotSeries& series : content.series) {
        series.inLegend = false;
        if (series.colour >= 0) series.colour = seriesColourCount;  // the colours are for the runners-up
    }
    for (std::size_t i = 1; i < trials.size(); ++i) {
        factor.expression = trials[i].curve;
        const FactorGrid grid = formulaPlotOf(study.problem(), factor, false).grid;
        PlotSeries& line = content.series.emplace_back(curveOver(grid.xs, grid.values, SeriesStyle::Line));
        line.colour = static_cast<int>(i) - 1;
        line.strong = i == chosen;
        line.faint = chosen > 0 && i != chosen;
    }
    return content;
}

std::vector<Point2> convergenceSteps(std::span<const TracePoint> misfits, TracePoint present) {
    constexpr double decadesOfTime = 2.5;
    constexpr double fewestDecades = 1.5;
    std::vector<TracePoint> points(misfits.begin(), misfits.end());
    points.push_back(present);
    double decades = fewestDecades;
    for (const TracePoint& point : points)
        if (point.error >= exactMisfit) decades = std::max(decades, 0.5 - std::log10(point.error));
    const auto shareOf = [](double ratio, double over) { return std::clamp(1 + std::log10(ratio) / over, 0.0, 1.0); };
    std::vector<Point2> corners{{0, 1}};
    for (const TracePoint& point : points) {
        const double x = present.seconds > 0 ? shareOf(point.seconds / present.seconds, decadesOfTime) : 1;
        corners.push_back({x, corners.back().y});
        corners.push_back({x, shareOf(point.error, decades)});
    }
    return corners;
}

}  // namespace blockfit
