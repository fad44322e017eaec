#include "core/export/report_figures.h"

#include "core/export/markup.h"
#include "core/export/svg.h"
#include "core/inference/footing.h"
#include "core/notation/print.h"
#include "core/view/bare_names.h"
#include "core/view/model_plots.h"
#include "core/view/plot/plot_layout.h"
#include "core/view/tolerance_plots.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {
namespace {

// These keep a report to about a megabyte.
constexpr std::size_t pointsInFigure = 600;
constexpr std::size_t mostResidualFigures = 12;
constexpr std::size_t mostFactorFigures = 12;

constexpr PlotPalette lightPage{
    .grid = 0xdde1e5, .axis = 0x5b6670, .text = 0x1d2329, .label = 0x1d2329, .muted = 0x5b6670};
constexpr PlotPalette darkPage{.paper = 0x1b1f23,
                               .grid = 0x39414a,
                               .axis = 0xa3adb6,
                               .text = 0xe6e9ec,
                               .label = 0xe6e9ec,
                               .muted = 0xa3adb6,
                               .outlier = 0xff8a80,
                               .series = {0x56b4e9, 0xf0ad28, 0x35c79f, 0xe08fbc, 0xf57c36, 0xe8df5a}};

std::string figureOf(PlotContent content, const std::string& captionMarkup) {
    constexpr Point2 size{420, 340};
    for (PlotSeries& series : content.series)
        if (series.style == SeriesStyle::Crosses)
            for (const int line : series.ids) series.tips.push_back(fmt::format("Outlier, {} {}", series.idName, line));
    const PlotStyle style{lightPage, {13}};
    const PlotFrame frame = frameOn(size, content, {content, &Point2::x}, {content, &Point2::y}, style);
    return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n",
                       content.isEmpty() ? htmlText(content.message)
                                         : toSvg(drawPlot(size, content, frame, style), SvgUnit::Pixel),
                       captionMarkup);
}

}  // namespace

std::string darkFigureRules() {
    std::string rules;
    const auto swap = [&](Rgb light, Rgb dark) {
        for (const char* paint : {"fill", "stroke"})
            rules += fmt::format(".figures [{0}=\"#{1:06x}\"] {{ {0}: #{2:06x}; }}\n", paint, light, dark);
    };
    for (const auto role :
         {&PlotPalette::paper, &PlotPalette::grid, &PlotPalette::text, &PlotPalette::muted, &PlotPalette::outlier})
        swap(lightPage.*role, darkPage.*role);
    for (int i = 0; i < seriesColourCount; ++i) swap(lightPage.series[i], darkPage.series[i]);
    return "@media (prefers-color-scheme: dark) {\n" + rules + "}\n";
}

std::string samplingNote(const Study& study) {
    return study.problem().samples.rows() > pointsInFigure ? "<p>A sample and the worst rows are drawn.</p>\n" : "";
}

std::string accuracyFigures(const Study& study, const Expression& expression) {
    const std::vector<Variable>& inputs = study.problem().inputs;
    std::string figures;
    if (study.problem().knowledge.tolerance) {
        for (std::size_t input = 0; input < std::min(inputs.size(), mostResidualFigures); ++input)
            figures += figureOf(errorContent(study, expression, static_cast<int>(input), pointsInFigure),
                                "The error against " + htmlText(inputs[input].name) + ", and the tolerance");
        return figures;
    }
    figures = figureOf(fitContent(study, expression, pointsInFigure), "Predicted against actual") +
              figureOf(residualContent(study, expression, {}, pointsInFigure), "Residuals against the prediction");
    for (std::size_t input = 0; input < std::min(inputs.size(), mostResidualFigures); ++input)
        figures += figureOf(residualContent(study, expression, static_cast<int>(input), pointsInFigure),
                            "Residuals against " + htmlText(inputs[input].name));
    return figures;
}

std::string factorFigures(const Study& study, const Expression& expression, const Part& tree) {
    std::string figures;
    std::size_t count = 0;
    for (const Part& block : tree.children)
        for (const Part& factor : block.children)
            if (++count <= mostFactorFigures)
                figures += figureOf(partContent(study, expression, factor, "The factor", pointsInFigure),
                                    toMathml(factor.expression, bareInputNames(study.problem())));
    return figures;
}

std::string frontFigure(const Equation& equation, std::span<const Model> front) {
    const std::vector<Model>& found = equation.summary.front;
    const auto chosen = std::ranges::find(found, equation.model().expression, &Model::expression);
    const std::string rows = Footing(front).rows();
    PlotContent content =
        frontContent(equation, front, chosen == found.end() ? -1 : static_cast<int>(chosen - found.begin()), rows);
    const std::vector<std::string> names = formulaNames(*equation.problem);
    for (PlotSeries& series : content.series)
        for (const int member : series.ids)
            series.tips.push_back(toText(front[member].expression, names, {Dialect::Readable}));
    return figureOf(std::move(content),
                    equation.problem->knowledge.tolerance
                        ? "The worst error against size"
                        : fmt::format("RMSE on {} over the target's standard deviation, against size", rows));
}

}  // namespace blockfit
