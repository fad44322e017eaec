#include "core/view/model_plots.h"

#include "core/inference/footing.h"
#include "core/view/axis.h"
#include "core/view/tolerance_plots.h"
#include "core/view/wording.h"

#include <algorithm>
#include <iterator>

namespace blockfit {
namespace {

constexpr int rowColour = 0;
constexpr int heldOutColour = 1;
constexpr int ownColour = 2;
constexpr int rivalColour = 3;

/// A series for each RowRole. On a heat map a row is drawn at its two `inputs`, and shaded by its y.
std::vector<PlotSeries> rowSeries(const Problem& problem, const Scatter& scatter, std::span<const int> inputs = {}) {
    std::vector<PlotSeries> series{{"Rows", SeriesStyle::Dots, rowColour},
                                   {"Held out", SeriesStyle::Diamonds, heldOutColour},
                                   {"Outliers", SeriesStyle::Crosses}};
    const Columns& columns = problem.samples.inputs;
    for (const PlotPoint& point : scatter.points) {
        PlotSeries& kind = series[static_cast<std::size_t>(point.role)];
        kind.ids.push_back(static_cast<int>(problem.lineOf(point.row)));
        if (inputs.empty()) {
            kind.points.push_back({point.x, point.y});
            continue;
        }
        kind.points.push_back({columns[inputs[0]][point.row], columns[inputs[1]][point.row]});
        kind.shades.push_back(point.y);
    }
    for (PlotSeries& kind : series) kind.idName = rowNoun(problem);
    return series;
}

PlotContent rowsWithGuide(const Problem& problem, const Scatter& scatter, const std::string& xTitle,
                          const std::string& yTitle, double slope) {
    PlotContent content{{xTitle}, {yTitle}, rowSeries(problem, scatter), {}, "The formula has no value on these rows."};
    if (scatter.undefined > 0) content.x.title += " (rows where the formula has no value are not shown)";
    content.series.push_back({.style = SeriesStyle::Guide, .points = {{0, 0}, {1, slope}}});
    return content;
}

/// The factor's own line, or one for each group, or a mark for each where it depends on nothing else.
std::vector<PlotSeries> factorLines(const Problem& problem, const FactorPlot& plot) {
    const auto lineThrough = [&](const std::string& name, const std::vector<double>& values) {
        const bool overGroups = plot.variables.front() == problem.groupInput();
        PlotSeries line{name, overGroups ? SeriesStyle::Markers : SeriesStyle::Line};
        for (std::size_t i = 0; i < values.size(); ++i) line.points.push_back({plot.grid.xs[i], values[i]});
        return line;
    };
    if (plot.groupCurves.empty()) return {lineThrough("Formula", plot.grid.values)};
    std::vector<PlotSeries> lines;
    for (std::size_t group = 0; group < plot.groupCurves.size(); ++group) {
        const std::string& label = problem.inputs[problem.groupInput().value_or(0)].groups[group];
        PlotSeries& line = lines.emplace_back(lineThrough(label, plot.groupCurves[group]));
        line.colour = static_cast<int>(group);
        line.groups = static_cast<int>(plot.groupCurves.size());
    }
    return lines;
}

PlotContent heatMapContent(const Problem& problem, const FactorPlot& plot) {
    PlotContent content{axisOf(problem.inputs[plot.variables[0]]), axisOf(problem.inputs[plot.variables[1]]),
                        rowSeries(problem, plot.scatter, plot.variables), HeatMap{plot.grid, {plot.low, plot.high}}};
    content.x.range = {plot.grid.xs.front(), plot.grid.xs.back()};
    content.y.range = {plot.grid.ys.front(), plot.grid.ys.back()};
    return content;
}

}  // namespace

PlotContent fitContent(const Study& study, const Expression& expression, std::size_t maxPoints) {
    const std::string target = axisTitle(study.problem().target);
    return rowsWithGuide(study.problem(), predictedAgainstActual(study, expression, maxPoints), "Actual " + target,
                         "Predicted " + target, 1);
}

PlotContent residualContent(const Study& study, const Expression& expression, std::optional<int> input,
                            std::size_t maxPoints) {
    const Problem& problem = study.problem();
    PlotContent content = rowsWithGuide(problem, residualsAgainst(study, expression, input, maxPoints),
                                        "Predicted " + axisTitle(problem.target), "Actual − predicted", 0);
    if (input) content.x = axisOf(problem.inputs[*input]);
    return content;
}

PlotContent partContent(const Study& study, const Expression& expression, const Part& part, const std::string& title,
                        std::size_t maxPoints) {
    constexpr std::size_t pointsOnAHeatMap = 400;  // more would hide it
    const FactorPlot plot = plotFactor(study, expression, part,
                                       part.variables.size() == 2 ? std::min(pointsOnAHeatMap, maxPoints) : maxPoints);
    if (!plot.grid.ys.empty()) return heatMapContent(study.problem(), plot);

    PlotContent content =
        rowsWithGuide(study.problem(), plot.scatter, title + ", by its formula", title + ", by the rows", 1);
    content.y.range = {plot.low, plot.high};
    if (plot.grid.xs.empty()) {
        content.x.range = content.y.range;
        return content;
    }
    content.x = axisOf(study.problem().inputs[plot.variables[0]]);
    content.y.title = title;
    content.series.pop_back();
    if (!plot.groupCurves.empty())  // the colours are for the groups
        for (PlotSeries& rows : content.series) rows.colour = seriesColourCount;
    std::ranges::move(factorLines(study.problem(), plot), std::back_inserter(content.series));
    return content;
}

PlotContent frontContent(const Equation& equation, std::span<const Model> models, int chosen, const std::string& rows) {
    const Footing footing(models);
    PlotContent content{{.title = "Size", .whole = true}, {"Relative error", true}, {}, {}, "There is no model yet."};
    const std::optional<Tolerance>& tolerance = equation.problem->knowledge.tolerance;
    const std::vector<double> worst = tolerance ? worstErrorsOf(models, equation.study()) : std::vector<double>();
    PlotSeries best{{}, SeriesStyle::Line, rowColour};
    PlotSeries front{tolerance ? "Found" : "On " + rows, SeriesStyle::Markers, rowColour};
    PlotSeries own{"Your own", SeriesStyle::Markers, ownColour};
    PlotSeries rivals{"Rivals", SeriesStyle::Markers, rivalColour};
    PlotSeries ring{.style = SeriesStyle::Ring};
    const std::size_t found = equation.summary.front.size();
    for (std::size_t i = 0; i < models.size(); ++i) {
        const Point2 point{static_cast<double>(models[i].expression.size()),
                           tolerance ? worst[i] : footing.of(models[i]).relative};
        // The linear fit is listed as a yardstick even where a shorter formula beats it.
        if (i < found && (best.points.empty() || point.y < best.points.back().y)) best.points.push_back(point);
        PlotSeries& kind = i < found ? front : i < found + equation.ownModels.size() ? own : rivals;
        kind.points.push_back(point);
        kind.ids.push_back(static_cast<int>(i));
        if (kind.ids.back() == chosen) ring.points.push_back(point);
    }
    content.series = {best, front, own, rivals, ring};
    if (!tolerance) return content;
    const double limit = errorScaleOf(*tolerance) * tolerance->size;
    content.y.title = tolerance->relative ? "Worst error (%)" : "Worst error";
    if (!best.points.empty())
        content.series.push_back({.name = "Tolerance",
                                  .style = SeriesStyle::Line,
                                  .points = {{best.points.front().x, limit}, {best.points.back().x, limit}},
                                  .faint = true});
    return content;
}

PlotContent pairContent(const PairTest& test, const std::string& swept, const std::string& held) {
    PlotSeries responses{"As " + swept + " is swept", SeriesStyle::Dots, rowColour};
    for (std::size_t i = 0; i < std::min(test.atAnchorA.size(), test.atAnchorB.size()); ++i)
        responses.points.push_back({test.atAnchorA[i], test.atAnchorB[i]});
    return {{"Response at one " + held},
            {"Response at another " + held},
            {responses},
            {},
            "With this many pairs, their points are not kept."};
}

}  // namespace blockfit
