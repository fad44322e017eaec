#include "core/view/system_plots.h"

#include "core/table/scatter.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

constexpr Point2 penUp{std::numeric_limits<double>::quiet_NaN(), std::numeric_limits<double>::quiet_NaN()};

void addDots(PlotSeries& series, std::span<const double> xs, std::span<const double> ys) {
    for (const std::size_t row : pointsToShow(xs, ys, false, false)) series.points.push_back({xs[row], ys[row]});
}

void addStroke(PlotSeries& series, std::span<const double> xs, std::span<const double> ys) {
    if (!series.points.empty()) series.points.push_back(penUp);
    for (std::size_t k = 0; k < xs.size() && std::isfinite(xs[k]) && std::isfinite(ys[k]); ++k)
        series.points.push_back({xs[k], ys[k]});
}

PlotSeries measuredSeries() {
    return {.name = "measured", .colour = 0};
}

PlotSeries integratedSeries(const std::string& name) {
    return {.name = name, .style = SeriesStyle::Line, .colour = 1};
}

/// So that an integration that blows up does not squeeze the rows into a line.
void keepNear(PlotAxis& axis, const Variable& variable, std::span<const SimulatedRun> runs, std::size_t index) {
    const double span = variable.max - variable.min;
    const auto isFar = [&](double value) { return value < variable.min - span || value > variable.max + span; };
    for (const SimulatedRun& run : runs)
        if (std::ranges::any_of(run.simulated.values[index], isFar))
            axis.range = PlotRange{variable.min - span / 2, variable.max + span / 2};
}

/// Arrows of one length on the screen: they show only the direction.
PlotSeries flowSeries(const Project& project, std::size_t across, std::size_t up) {
    constexpr std::size_t side = 10;
    constexpr double halfLength = 0.025;  // of the ranges
    const std::span<const Variable> variables = systemVariables(project);
    const Point2 spans{variables[across].max - variables[across].min, variables[up].max - variables[up].min};
    PlotSeries flow{.name = "flow", .style = SeriesStyle::Line, .colour = seriesColourCount, .faint = true};
    for (const PhaseArrow& arrow : phaseField(project, across, up, side)) {
        const Point2 rate{arrow.rate[0] / spans.x, arrow.rate[1] / spans.y};
        const double speed = std::hypot(rate.x, rate.y);
        if (!std::isnormal(speed)) continue;
        const Point2 along = halfLength / speed * rate;
        const Point2 neck = 1.0 / 3 * along;
        const Point2 aside{-neck.y, neck.x};
        for (const Point2 step : {-1 * along, along, neck + aside, along, neck - aside})
            flow.points.push_back({arrow.at[0] + step.x * spans.x, arrow.at[1] + step.y * spans.y});
        flow.points.push_back(penUp);
    }
    return flow;
}

}  // namespace

PlotContent trajectoryContent(const Project& project, std::span<const SimulatedRun> runs, std::size_t state) {
    PlotContent content{axisOf(project.dynamics->series->target), axisOf(project.subjectOf(state))};
    content.series = {measuredSeries(), integratedSeries("integrated from the start")};
    for (const SimulatedRun& run : runs) {
        addDots(content.series[0], run.measured.times, run.measured.values[state]);
        addStroke(content.series[1], run.simulated.times, run.simulated.values[state]);
    }
    keepNear(content.y, project.subjectOf(state), runs, state);
    return content;
}

PlotContent phaseContent(const Project& project, std::span<const SimulatedRun> runs, std::size_t across,
                         std::size_t up) {
    if (across == up) return {.message = "Choose two different variables."};
    const std::span<const Variable> variables = systemVariables(project);
    PlotContent content{axisOf(variables[across]), axisOf(variables[up])};
    content.series = {measuredSeries(), integratedSeries("integrated")};
    for (const SimulatedRun& run : runs) {
        if (std::max(across, up) < run.measured.values.size())
            addDots(content.series[0], run.measured.values[across], run.measured.values[up]);
        addStroke(content.series[1], run.simulated.values[across], run.simulated.values[up]);
    }
    if (project.equations.front().problem->inputs.size() == 2)
        content.series.insert(content.series.begin(), flowSeries(project, across, up));
    std::erase_if(content.series, [](const PlotSeries& series) { return series.points.empty(); });
    keepNear(content.x, variables[across], runs, across);
    keepNear(content.y, variables[up], runs, up);
    return content;
}

PlotContent forecastContent(const Project& project, const Trajectory& forecast, const Trajectory* before,
                            std::size_t variable) {
    PlotContent content{axisOf(project.dynamics->series->target), axisOf(systemVariables(project)[variable])};
    if (before != nullptr) content.x.range = PlotRange{before->times.front(), forecast.times.back()};
    if (before != nullptr && variable < before->values.size())
        addDots(content.series.emplace_back(measuredSeries()), before->times, before->values[variable]);
    addStroke(content.series.emplace_back(integratedSeries("forecast")), forecast.times, forecast.values[variable]);
    return content;
}

PlotContent progressContent(const Project& project, std::size_t equation) {
    const Summary& summary = project.equations[equation].summary;
    PlotContent content{{"Seconds"}, {project.subjectOf(equation).name, true}};
    content.message = "There is no record from a search yet.";
    // The report of the whole model has no variables. A system has none, but its factors share one history.
    const auto whole = std::ranges::find_if(
        summary.factors, [&](const FactorReport& report) { return project.dynamics || report.variables.empty(); });
    PlotSeries line{.name = project.dynamics ? "relative error from row to row" : "relative error",
                    .style = SeriesStyle::Steps,
                    .colour = 0};
    if (whole != summary.factors.end())
        for (const TracePoint& point : whole->trace) line.points.push_back({point.seconds, point.error});
    if (line.points.empty()) return content;
    line.points.push_back({std::max(summary.seconds.total, line.points.back().x), line.points.back().y});
    content.x.range = PlotRange{0, line.points.back().x};
    content.series = {std::move(line)};
    return content;
}

}  // namespace blockfit
