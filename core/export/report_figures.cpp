#include "core/export/report_figures.h"

#include "core/export/markup.h"
#include "core/export/svg_plot.h"
#include "core/inference/footing.h"
#include "core/notation/print.h"
#include "core/view/bare_names.h"
#include "core/view/plots.h"
#include "core/view/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

// These keep a report to about a megabyte.
constexpr std::size_t pointsInFigure = 600;
constexpr std::size_t mostResidualFigures = 12;
constexpr std::size_t mostFactorFigures = 12;

std::string figureOf(const SvgPlot& plot, const std::string& captionMarkup) {
    return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", plot.svg(), captionMarkup);
}

SvgAxis axisOver(std::string title, const Scatter& scatter, double PlotPoint::*coordinate) {
    if (scatter.points.empty()) return {std::move(title)};
    const auto [least, most] = std::ranges::minmax(scatter.points, {}, coordinate);
    return {std::move(title), least.*coordinate, most.*coordinate};
}

SvgPlot scatterPlot(const Problem& problem, const Scatter& scatter, const SvgAxis& x, const SvgAxis& y) {
    SvgPlot plot(x, y);
    for (const PlotPoint& point : scatter.points) {
        if (point.role == RowRole::Outlier)
            plot.addCross(point.x, point.y, "outlier",
                          fmt::format("Outlier, {} {}", rowNoun(problem), problem.lineOf(point.row)));
        else
            plot.addPoint(point.x, point.y, point.role == RowRole::HeldOut ? "held" : "train");
    }
    return plot;
}

std::string residualFigure(const Study& study, const Expression& expression, std::optional<int> input) {
    const Scatter scatter = residualsAgainst(study, expression, input, pointsInFigure);
    SvgAxis x = axisOver(input ? study.problem().inputs[*input].name : "Predicted", scatter, &PlotPoint::x);
    if (input) x.variable = &study.problem().inputs[*input];
    SvgPlot plot = scatterPlot(study.problem(), scatter, x, axisOver("Actual minus predicted", scatter, &PlotPoint::y));
    plot.addLine(std::array{x.low, x.high}, std::array{0.0, 0.0}, "guide");
    return figureOf(plot, "Residuals against " + (input ? htmlText(x.title) : "the prediction"));
}

std::string factorFigure(const Study& study, const Expression& expression, const Part& factor) {
    const FactorPlot data = plotFactor(study, expression, factor, pointsInFigure);
    const auto axisOf = [&](std::size_t place) {
        const Variable& input = study.problem().inputs[data.variables[place]];
        return SvgAxis{input.name, input.min, input.max, false, &input};
    };
    const std::string formula = toMathml(factor.expression, bareInputNames(study.problem()));
    const SvgAxis rowsSay{"With all else divided out", data.low, data.high};
    if (data.variables.size() == 1) {
        SvgPlot plot = scatterPlot(study.problem(), data.scatter, axisOf(0), rowsSay);
        if (data.groupCurves.empty()) plot.addLine(data.grid.xs, data.grid.values, "curve");
        for (const std::vector<double>& curve : data.groupCurves) plot.addLine(data.grid.xs, curve, "curve");
        return figureOf(plot, formula);
    }
    if (!data.grid.ys.empty()) {
        SvgPlot plot(axisOf(0), axisOf(1));
        plot.addHeatMap(data.grid.xs, data.grid.ys, data.grid.values, data.low, data.high);
        return figureOf(
            plot, fmt::format("{}, from {} (dark) to {} (light)", formula, errorText(data.low), errorText(data.high)));
    }
    SvgPlot plot = scatterPlot(study.problem(), data.scatter, {"The factor's value", data.low, data.high}, rowsSay);
    plot.addLine(std::array{data.low, data.high}, std::array{data.low, data.high}, "curve");
    return figureOf(plot, formula);
}

}  // namespace

std::string rowLegend(const Study& study, const Expression& expression) {
    const Scatter scatter = predictedAgainstActual(study, expression, pointsInFigure);
    const auto has = [&](RowRole role) { return std::ranges::count(scatter.points, role, &PlotPoint::role) > 0; };
    std::string legend = R"(<p><span class="train">●</span> rows)";
    if (has(RowRole::HeldOut)) legend += R"(, <span class="held">○</span> rows held out of the search)";
    if (has(RowRole::Outlier)) legend += R"(, <span class="outlier">×</span> outliers)";
    const bool thinned = study.problem().samples.rows() > pointsInFigure;
    return legend + (thinned ? ". A sample and the worst rows are drawn." : ".") + "</p>\n";
}

std::string accuracyFigures(const Study& study, const Expression& expression) {
    const Problem& problem = study.problem();
    const Scatter scatter = predictedAgainstActual(study, expression, pointsInFigure);
    SvgAxis actual = axisOver("Actual " + problem.target.name, scatter, &PlotPoint::x);
    SvgAxis predicted = axisOver("Predicted", scatter, &PlotPoint::y);
    actual.low = predicted.low = std::min(actual.low, predicted.low);
    actual.high = predicted.high = std::max(actual.high, predicted.high);
    SvgPlot plot = scatterPlot(problem, scatter, actual, predicted);
    plot.addLine(std::array{actual.low, actual.high}, std::array{actual.low, actual.high}, "guide");

    std::string figures = figureOf(plot, "Predicted against actual") + residualFigure(study, expression, std::nullopt);
    for (std::size_t input = 0; input < std::min(problem.inputs.size(), mostResidualFigures); ++input)
        figures += residualFigure(study, expression, static_cast<int>(input));
    return figures;
}

std::string factorFigures(const Study& study, const Expression& expression, const Part& tree) {
    std::string figures;
    std::size_t count = 0;
    for (const Part& block : tree.children)
        for (const Part& factor : block.children)
            if (++count <= mostFactorFigures) figures += factorFigure(study, expression, factor);
    return figures;
}

std::string frontFigure(const Project& project, std::span<const Model> front) {
    constexpr double roundingError = 1e-16;
    constexpr double hopelessError = 1e3;
    std::vector<double> sizes;
    std::vector<double> errors;
    const Footing footing(front);
    for (const Model& member : front) {
        sizes.push_back(member.expression.size());
        errors.push_back(std::log10(std::clamp(footing.of(member).relative, roundingError, hopelessError)));
    }
    SvgPlot plot({"Size", 0, std::ranges::max(sizes)},
                 {"Relative error", std::ranges::min(errors), std::ranges::max(errors), true});
    plot.addLine(sizes, errors, "guide");
    const std::vector<std::string> names = formulaNames(*project.problem);
    for (std::size_t i = 0; i < front.size(); ++i)
        plot.addPoint(sizes[i], errors[i],
                      project.summary.front[i].expression == project.model().expression ? "chosen" : "member",
                      toText(front[i].expression, names, {Dialect::Readable}));
    return figureOf(plot,
                    fmt::format("RMS error on {} over the target's standard deviation, against size", footing.rows()));
}

}  // namespace blockfit
