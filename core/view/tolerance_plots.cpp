#include "core/view/tolerance_plots.h"

#include "core/fit/minimax.h"
#include "core/score/worst_case.h"
#include "core/view/axis.h"
#include "core/view/wording.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Above 0 and below it.
void addBoundBetweenRows(PlotContent& content, const Problem& problem, const Expression& expression, double scale) {
    const Samples bound = WorstCase(problem).errorsBetweenRows(expression);
    for (const double side : {scale, -scale}) {
        PlotSeries line{
            .name = "Bound between the rows", .style = SeriesStyle::Line, .faint = true, .inLegend = side > 0};
        for (std::size_t i = 0; i < bound.rows(); ++i)
            line.points.push_back({bound.inputs[0][i], std::isfinite(bound.target[i]) ? side * bound.target[i] : NAN});
        std::ranges::sort(line.points, {}, &Point2::x);
        content.series.push_back(std::move(line));
    }
}

}  // namespace

double errorScaleOf(const Tolerance& tolerance) {
    return tolerance.relative ? 100 : 1;
}

PlotContent errorContent(const Study& study, const Expression& expression, int input, std::size_t maxPoints) {
    constexpr std::size_t fewRows = 100;
    constexpr int bandColour = 2;
    const Problem& problem = study.problem();
    if (!problem.knowledge.tolerance) return {.message = "No tolerance was asked for."};
    const ToleranceGoal goal(problem);
    const double scale = errorScaleOf(goal.tolerance);
    const Variable& variable = problem.inputs[input];
    PlotContent content{.x = axisOf(variable), .y = {goal.tolerance.relative ? "Error (%)" : "Error"}};
    content.x.logarithmic = variable.min > 0 && !variable.time && callsForLogarithm(problem.samples.inputs[input]);

    PlotSeries rows{.name = "Rows", .colour = 0, .idName = rowNoun(problem)};
    for (const PlotPoint& point : residualsAgainst(study, expression, input, maxPoints).points) {
        rows.points.push_back({point.x, -scale * point.y * goal.weightOf(problem.samples.target[point.row])});
        rows.ids.push_back(static_cast<int>(problem.lineOf(point.row)));
    }
    const double limit = scale * goal.tolerance.size;
    content.series = {
        std::move(rows),
        {.name = "Tolerance",
         .style = SeriesStyle::Band,
         .colour = bandColour,
         .points = {{variable.min, -limit}, {variable.max, -limit}, {variable.max, limit}, {variable.min, limit}}},
        {.style = SeriesStyle::Guide, .points = {{0, 0}, {1, 0}}}};
    if (problem.inputs.size() == 1 && problem.samples.rows() <= fewRows && !problem.blackBox)
        addBoundBetweenRows(content, problem, expression, scale);
    return content;
}

std::vector<double> worstErrorsOf(std::span<const Model> models, const Study& study) {
    constexpr std::size_t rowsUsed = 5000;
    const ToleranceGoal goal(study.problem());
    const Samples rows = goal.weighted(study.problem().samples.select(study.split().firstRows(rowsUsed)));
    std::vector<double> errors;
    for (const Model& model : models)
        errors.push_back(errorScaleOf(goal.tolerance) *
                         (model.worst ? model.worst->overall : worstOf(weightedErrorsOf(model.expression, rows))));
    return errors;
}

}  // namespace blockfit
