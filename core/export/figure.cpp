#include "core/export/figure.h"

#include "core/base/input_error.h"
#include "core/table/recipe_steps.h"
#include "core/view/curve_plots.h"
#include "core/view/derived_inputs.h"
#include "core/view/plot/plot_layout.h"
#include "core/view/wording.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <utility>

namespace blockfit {
namespace {

// In points.
constexpr double figureEm = 8;
constexpr double figureLine = 1.3 * figureEm;
constexpr double figureEdge = 3;

PlotStyle printStyle() {
    return {.font = {figureEm},
            .forPrint = true,
            .tickSpacing = {36, 24},
            .labelGap = 3,
            .edge = figureEdge,
            .hairline = 0.5,
            .thinLine = 1,
            .line = 1,
            .crossArm = 2.2,
            .crossLine = 0.9,
            .crowd = 150,
            .sparseRow = {1.7, 0.85},
            .crowdedRow = {1, 0.55},
            .stackedCrowdedRadius = 1,
            .keyRadius = 2,
            .keyWidth = 8};
}

/// With a margin of the same length in every frame, however small.
PlotFrame figureFrame(const PlotContent& content, PageBox area) {
    const auto margin = [](double length) {
        constexpr double points = 5;
        return points / std::max(1.0, length - 2 * points);
    };
    return {area, {content, &Point2::x, margin(area.width())}, {content, &Point2::y, margin(area.height())}};
}

std::string figureCaption(const Problem& problem, const CurvePlot& plot, const FigureOptions& options,
                          std::span<const int> used) {
    std::vector<std::string> names;
    std::vector<std::string> held;
    names.reserve(plot.panels.size());
    for (const CurvePanel& panel : plot.panels) names.push_back(problem.inputs[panel.input].name);
    for (const int input : used)
        held.push_back(problem.inputs[input].name + " = " + valueText(plot.held[input], problem.inputs[input], 3));
    const std::optional<Tolerance>& tolerance = problem.knowledge.tolerance;
    std::string text = fmt::format("{} {} against {}, with the fitted model", tolerance ? "Values of" : "Measured",
                                   problem.target.name, listText(names));
    if (plot.hasBand())
        text += options.curves.band == IntervalKind::Confidence ? " and its pointwise 95% confidence band"
                                                                : " and its 95% prediction band";
    text += !options.residuals ? "."
            : tolerance ? "; its error is beneath, in the band of the tolerance of " + toleranceText(*tolerance) + "."
                        : "; residuals are beneath.";
    const std::vector<PlotSeries>& errors = plot.panels.front().errors;
    if (options.residuals && std::ranges::any_of(errors, &PlotSeries::faint))
        text += " The faint lines bound the error between the rows.";
    if (plot.hasBand()) text += " " + plot.bandCaption;
    if (plot.rowsMoved)
        text += fmt::format(" In each panel the other inputs are held ({}), and the points are partial residuals: the "
                            "curve plus each row's own residual.",
                            fmt::join(held, ", "));
    if (const std::string tied = tiedInputsSentence(problem, used); !tied.empty()) text += " " + tied;
    if (problem.samples.hasErrorBars) text += " Bars are one standard deviation.";
    if (const std::optional<int> input = problem.groupInput();
        input && plot.groups.size() < problem.inputs[*input].groups.size())
        text += fmt::format(" It shows {} of the {} groups.", plot.groups.size(), problem.inputs[*input].groups.size());
    if (plot.rowsSampled) text += " A sample of the rows is drawn, with those that are missed most.";
    const std::vector<CurveRow>& rows = plot.panels.front().rows;
    if (std::ranges::any_of(rows, &CurveRow::outlier)) {
        const auto isBeyond = [&](const CurveRow& row) {
            return row.outlier && (row.y < plot.y.low || row.y > plot.y.high || row.residual < plot.residual.low ||
                                   row.residual > plot.residual.high);
        };
        text += " Outliers that the fit set aside are crosses";
        text += std::ranges::any_of(rows, isBeyond) ? ", or triangles on the frame if they lie beyond it." : ".";
    }
    return text;
}

/// Arranges the panels in a grid, under the legend of the groups.
class FigureLayout {
public:
    FigureLayout(const Problem& problem, const CurvePlot& plot, const FigureOptions& options)
        : m_problem(problem), m_plot(plot), m_options(options) {}

    Drawing draw() {
        constexpr double oneColumn = 85;  // millimetres
        constexpr double twoColumns = 170;
        constexpr double smallest = 30;
        constexpr double largest = 1000;
        const std::size_t panels = m_plot.panels.size();
        const double width = m_options.width != 0 ? m_options.width : panels == 1 ? oneColumn : twoColumns;
        const std::size_t across = width < 1.2 * oneColumn ? 2 : panels > 9 ? 4 : 3;
        const std::size_t rows = (panels + across - 1) / across;
        const std::size_t columns = (panels + rows - 1) / rows;
        const double usualHeight = panels == 1 ? std::max(62.0, 0.85 * width) : 64.0 * static_cast<double>(rows);
        const double height = m_options.height != 0 ? m_options.height : usualHeight;
        if (std::min(width, height) < smallest || std::max(width, height) > largest)
            throw InputError(fmt::format("A figure's sides must be from {} to {} mm.", smallest, largest));
        m_drawing = blankPage(pointsInAMillimetre * Point2{width, height}, m_style);
        const CurveContents first = contentsOf(m_plot.panels.front());

        const double top = addLegend(first.values);
        if (m_options.height == 0) m_drawing.height += top;
        const double rowHeight = (m_drawing.height - top + figureEm) / static_cast<double>(rows);
        const double left = figureEdge + figureLine + 2 * m_style.labelGap + widestNumber(first, rowHeight - figureEm);
        const double columnWidth = (m_drawing.width - left) / static_cast<double>(columns);
        if (std::min(columnWidth, rowHeight - 3 * figureLine) < 6 * figureEm)
            throw InputError("The figure is too small for its panels and labels. Make it larger.");
        for (std::size_t i = 0; i < panels; ++i) {
            const std::size_t row = i / columns;
            const std::size_t column = i % columns;
            const Point2 corner{left + static_cast<double>(column) * columnWidth,
                                top + static_cast<double>(row) * rowHeight};
            const auto [upper, lower] =
                areasIn({corner.x, corner.y, corner.x + columnWidth, corner.y + rowHeight - figureEm});
            const auto [values, residuals] = contentsOf(m_plot.panels[i]);
            drawPanel(m_drawing, values, figureFrame(values, upper), m_style, column == 0);
            if (m_options.residuals)
                drawPanel(m_drawing, residuals, figureFrame(residuals, lower), m_style, column == 0);
        }
        return std::move(m_drawing);
    }

private:
    [[nodiscard]] CurveContents contentsOf(const CurvePanel& panel) const {
        CurveContents contents = curveContents(m_problem, m_plot, panel);
        // The caption says where the inputs are held, in place of the window's faint line.
        std::erase_if(contents.values.series, [](const PlotSeries& series) { return series.faint; });
        if (!m_options.residuals) contents.values.stacking = Stacking::Lower;
        if (!m_options.targetLabel.empty()) contents.values.y.title = m_options.targetLabel;
        if (const auto own = m_options.inputLabels.find(panel.input);
            own != m_options.inputLabels.end() && !own->second.empty())
            contents.values.x.title = contents.residuals.x.title = own->second;
        return contents;
    }

    /// Of the values and of the residuals, in one cell of the grid.
    [[nodiscard]] std::pair<PageBox, PageBox> areasIn(PageBox cell) const {
        constexpr double residualShare = 0.27;
        constexpr double gap = 0.9 * figureEm;  // keeps the two frames' numbers apart
        const double right = cell.right - 3 * figureEdge;
        const double bottom = cell.bottom - 2 * figureLine - 1.5 * figureEdge;
        const double divide = m_options.residuals ? std::lerp(bottom, cell.top, residualShare) : bottom + gap;
        return {{cell.left, cell.top, right, divide - gap}, {cell.left, divide, right, bottom}};
    }

    [[nodiscard]] double widestNumber(const CurveContents& contents, double cellHeight) const {
        const auto widest = [&](const PlotContent& content, PageBox area) {
            return widestTickLabel(figureFrame(content, area).y, area.height(), m_style);
        };
        const auto [upper, lower] = areasIn({.bottom = cellHeight});
        return std::max(widest(contents.values, upper), m_options.residuals ? widest(contents.residuals, lower) : 0);
    }

    /// Returns the height that it took.
    double addLegend(const PlotContent& values) {
        const std::optional<int> input = m_problem.groupInput();
        if (!input) return 2 * figureEdge;
        return 2.5 * figureEdge + drawLegend(m_drawing, std::span(values.series).first(m_plot.groups.size()),
                                             {4 * figureEm, figureEdge}, m_style, m_problem.inputs[*input].name + ":");
    }

    const Problem& m_problem;
    const CurvePlot& m_plot;
    const FigureOptions& m_options;
    PlotStyle m_style = printStyle();
    Drawing m_drawing;
};

}  // namespace

Drawing drawFigure(const ModelCurves& curves, const FigureOptions& options) {
    const CurvePlot plot = curves.plot(options.curves);
    Drawing drawing = FigureLayout(curves.problem(), plot, options).draw();
    drawing.description = figureCaption(curves.problem(), plot, options, curves.inputs());
    if (const std::string condition = conditionSentence(curves.problem().recipe); !condition.empty())
        drawing.description += " " + condition;
    return drawing;
}

}  // namespace blockfit
