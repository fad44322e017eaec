#include "ui/results/model_plots.h"

#include "core/workbench/wording.h"
#include "ui/control/inspection.h"
#include "ui/theme/text.h"

namespace blockfit {
namespace {

constexpr int trainingColour = 0;
constexpr int heldOutColour = 1;
constexpr int ownColour = 2;

/// The training rows, then the held-out ones.
std::vector<PlotSeries> rowSeries(const Scatter& scatter) {
    std::vector<PlotSeries> series{{"Training", SeriesStyle::Dots, trainingColour},
                                   {"Held out", SeriesStyle::Diamonds, heldOutColour}};
    for (const PlotPoint& point : scatter.points) {
        PlotSeries& kind = series[point.heldOut ? 1 : 0];
        kind.points.emplace_back(point.x, point.y);
        kind.ids.push_back(static_cast<int>(point.row) + 1);
    }
    return series;
}

PlotContent rowsWithGuide(const Scatter& scatter, const QString& xTitle, const QString& yTitle, double slope) {
    PlotContent content{{xTitle}, {yTitle}, rowSeries(scatter), {}, "The formula has no value on these rows."};
    if (scatter.undefined > 0) content.x.title += " (rows where the formula has no value are not shown)";
    content.series.push_back({.style = SeriesStyle::Guide, .points = {{0, 0}, {1, slope}}});
    return content;
}

PlotContent heatMapContent(const Problem& problem, const Part& part, const FactorPlot& plot) {
    PlotContent content{{toQt(problem.inputs[part.variables[0]].name)},
                        {toQt(problem.inputs[part.variables[1]].name)},
                        rowSeries(plot.scatter),
                        HeatMap{plot.grid, {plot.low, plot.high}}};
    content.x.range = {plot.grid.xs.front(), plot.grid.xs.back()};
    content.y.range = {plot.grid.ys.front(), plot.grid.ys.back()};
    const Columns& inputs = problem.samples.inputs;
    for (PlotSeries& series : content.series)
        for (std::size_t i = 0; i < series.points.size(); ++i) {
            const int row = series.ids[i] - 1;
            series.shades.push_back(series.points[i].y());
            series.points[i] = {inputs[part.variables[0]][row], inputs[part.variables[1]][row]};
        }
    return content;
}

/// The first factor with these variables that lies within one of `items`, or -1.
int factorAmong(const Outline& outline, const std::vector<int>& variables, const std::vector<int>& items) {
    for (int item = 0; item < outline.size(); ++item)
        if (outline[item].isFactor() && outline[item].part->variables == variables &&
            std::ranges::any_of(items, [&](int ancestor) { return outline.isWithin(item, ancestor); }))
            return item;
    return -1;
}

}  // namespace

PlotContent fitContent(const Study& study, const Expression& expression) {
    const QString target = toQt(study.problem().target.name);
    return rowsWithGuide(predictedAgainstActual(study, expression), "Actual " + target, "Predicted " + target, 1);
}

PlotContent residualContent(const Study& study, const Expression& expression, std::optional<int> input) {
    const Problem& problem = study.problem();
    const QString across = input ? toQt(problem.inputs[*input].name) : "Predicted " + toQt(problem.target.name);
    return rowsWithGuide(residualsAgainst(study, expression, input), across, "Actual − predicted", 0);
}

PlotContent partContent(const Study& study, const Expression& expression, const Part& part, const QString& title) {
    constexpr std::size_t pointsOnAHeatMap = 400;  // more would hide it
    const FactorPlot plot =
        plotFactor(study, expression, part, part.variables.size() == 2 ? pointsOnAHeatMap : defaultPlotPoints);
    if (!plot.grid.ys.empty()) return heatMapContent(study.problem(), part, plot);

    PlotContent content = rowsWithGuide(plot.scatter, title + ", by its formula", title + ", by the rows", 1);
    content.y.range = {plot.low, plot.high};
    if (plot.grid.xs.empty()) {
        content.x.range = content.y.range;
        return content;
    }
    content.x.title = toQt(study.problem().inputs[part.variables[0]].name);
    content.y.title = title;
    PlotSeries& curve = content.series.back() = {"Formula", SeriesStyle::Line};
    for (std::size_t i = 0; i < plot.grid.xs.size(); ++i)
        curve.points.emplace_back(plot.grid.xs[i], plot.grid.values[i]);
    return content;
}

PlotContent convergenceContent(const Inspection& inspection, std::optional<int> only) {
    constexpr std::size_t mostLines = 12;
    constexpr double widestLinear = 100;  // the last time over the first
    constexpr double earliest = 1e-4;     // seconds
    const Outline& outline = inspection.outline();
    const Summary& summary = inspection.work().project.summary;
    PlotContent content{{"Seconds"}, {"Best error so far", true}};
    content.message = inspection.session().searching() ? "Waiting for the first factor…"
                      : only                           ? "This part was not searched for on its own."
                                                       : "No factor was searched for on its own.";
    Interval times{std::max(summary.seconds.total, earliest), std::max(summary.seconds.total, 2 * earliest)};
    for (const FactorReport& report : summary.factors) {
        const int item = factorAmong(outline, report.variables, {only.value_or(-1)});
        const bool selected = !only && factorAmong(outline, report.variables, inspection.selection()) >= 0;
        if (item < 0 || report.trace.empty() || (content.series.size() >= mostLines && !selected)) continue;
        PlotSeries line{nameList(report.variables, inspection.names()), SeriesStyle::Steps,
                        outline.colourOf(report.variables)};
        line.strong = selected;
        line.faint = !only && !selected && !inspection.selection().empty();
        for (const TracePoint& point : report.trace) {
            const double seconds = std::max(point.seconds, earliest);
            // A factor's error also rises when the model around it changes, which says nothing of its own search.
            if (line.points.empty() || point.error < line.points.back().y())
                line.points.emplace_back(seconds, point.error);
            times = {std::min(times.low, seconds), std::max(times.high, seconds)};
        }
        line.ids.assign(line.points.size(), item);
        content.series.push_back(std::move(line));
    }
    content.x.logarithmic = times.high > widestLinear * times.low;
    content.x.range = times;
    return content;
}

PlotContent frontContent(const Inspection& inspection) {
    const Project& project = inspection.work().project;
    PlotContent content{{.title = "Size", .whole = true}, {"Relative error", true}, {}, {}, "There is no model yet."};
    if (!project.hasModel()) return content;
    PlotSeries training{"Training", SeriesStyle::Line, trainingColour};
    PlotSeries front{"Held out", SeriesStyle::Markers, heldOutColour};
    PlotSeries own{"Your own", SeriesStyle::Markers, ownColour};
    if (project.model().heldOut.rows == 0) front = {.style = SeriesStyle::Markers, .colour = trainingColour};
    const auto pointOf = [](const Model& model) {
        return QPointF(model.expression.size(), testErrors(model).relative);
    };
    const std::vector<Model> models = inspection.work().project.models();
    for (std::size_t i = 0; i < models.size(); ++i) {
        const bool found = i < project.summary.front.size();
        // The linear fit is listed as a yardstick even where a shorter formula beats it.
        if (found && (training.points.empty() || models[i].training.relative < training.points.back().y()))
            training.points.emplace_back(models[i].expression.size(), models[i].training.relative);
        (found ? front : own).points.push_back(pointOf(models[i]));
        (found ? front : own).ids.push_back(static_cast<int>(i));
    }
    content.series = {training, front, own, {.style = SeriesStyle::Ring, .points = {pointOf(project.model())}}};
    return content;
}

PlotContent pairContent(const PairTest& test, const QString& swept, const QString& held) {
    PlotSeries responses{"As " + swept + " is swept", SeriesStyle::Dots, trainingColour};
    for (std::size_t i = 0; i < std::min(test.atAnchorA.size(), test.atAnchorB.size()); ++i)
        responses.points.emplace_back(test.atAnchorA[i], test.atAnchorB[i]);
    return {{"Response at one " + held},
            {"Response at another " + held},
            {responses},
            {},
            "With this many pairs, their points are not kept."};
}

}  // namespace blockfit
