#include "core/export/figure.h"

#include "core/base/input_error.h"
#include "core/export/figure_frame.h"
#include "core/table/recipe_steps.h"
#include "core/view/derived_inputs.h"
#include "core/view/wording.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <numbers>
#include <utility>

namespace blockfit {
namespace {

constexpr double figureEm = Drawing::fontSize;
constexpr double figureLine = 1.3 * figureEm;
constexpr double figureEdge = 3;
constexpr std::uint32_t outlierInk = 0xb3261e;
constexpr std::uint32_t guideInk = 0x777777;

/// Groups differ in shape too, for print without colour.
DrawnShape rowMark(DrawnPoint at, std::size_t place, std::uint32_t colour, double radius, double opacity) {
    constexpr std::array<std::pair<int, double>, 4> cornersAndTurn = {{{0, 0}, {4, 0.125}, {4, 0}, {5, 0}}};
    const auto [corners, turn] = cornersAndTurn[place % cornersAndTurn.size()];
    if (corners == 0) return {DrawnShape::Kind::Dot, {at}, colour, radius, opacity};
    DrawnShape mark{DrawnShape::Kind::Area, {}, colour, 0, opacity};
    for (int corner = 0; corner < corners; ++corner) {
        const double angle = 2 * std::numbers::pi * (turn + static_cast<double>(corner) / corners);
        mark.points.push_back({at.x + 1.25 * radius * std::sin(angle), at.y - 1.25 * radius * std::cos(angle)});
    }
    return mark;
}

/// A cross, or a triangle that points to one beyond the frame.
void drawOutlier(Drawing& drawing, const FigureFrame& frame, DrawnPoint at) {
    constexpr double arm = 2.2;
    if (const double edge = frame.within(at.y); edge != at.y) {
        const double base = edge + (at.y < edge ? 2 : -2) * arm;
        drawing.shapes.push_back(
            {DrawnShape::Kind::Area, {{at.x, edge}, {at.x - arm, base}, {at.x + arm, base}}, outlierInk});
        return;
    }
    for (const double side : {-arm, arm})
        drawing.shapes.push_back(
            {DrawnShape::Kind::Line, {{at.x - arm, at.y - side}, {at.x + arm, at.y + side}}, outlierInk, 0.9});
}

std::string figureCaption(const Problem& problem, const CurvePlot& plot, const FigureOptions& options,
                          std::span<const int> used) {
    std::vector<std::string> names;
    std::vector<std::string> held;
    names.reserve(plot.panels.size());
    for (const CurvePanel& panel : plot.panels) names.push_back(problem.inputs[panel.input].name);
    for (const int input : used)
        held.push_back(problem.inputs[input].name + " = " + valueText(plot.held[input], problem.inputs[input], 3));
    std::string text =
        fmt::format("Measured {} against {}, with the fitted model", problem.target.name, listText(names));
    if (plot.hasBand())
        text += options.curves.band == IntervalKind::Confidence ? " and its pointwise 95% confidence band"
                                                                : " and its 95% prediction band";
    text += options.residuals ? "; residuals are beneath." : ".";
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

class FigurePainter {
public:
    FigurePainter(const Problem& problem, const CurvePlot& plot, const FigureOptions& options)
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
        m_drawing = {width * pointsInAMillimetre, height * pointsInAMillimetre};

        const double top = drawLegend();
        if (m_options.height == 0) m_drawing.height += top;
        const double rowHeight = (m_drawing.height - top + figureEm) / static_cast<double>(rows);
        const double left = figureEdge + figureLine + FigureFrame::labelGap + widestNumber(rowHeight - figureEm);
        const double columnWidth = (m_drawing.width - left) / static_cast<double>(columns);
        if (std::min(columnWidth, rowHeight - 3 * figureLine) < 6 * figureEm)
            throw InputError("The figure is too small for its panels and labels. Make it larger.");
        for (std::size_t i = 0; i < panels; ++i) {
            const std::size_t row = i / columns;
            const std::size_t column = i % columns;
            drawPanel(m_plot.panels[i],
                      {left + static_cast<double>(column) * columnWidth, top + static_cast<double>(row) * rowHeight},
                      {columnWidth, rowHeight - figureEm}, column == 0);
        }
        return std::move(m_drawing);
    }

private:
    [[nodiscard]] std::size_t placeOf(int group) const {
        return group < 0 ? 0 : std::ranges::find(m_plot.groups, group) - m_plot.groups.begin();
    }
    [[nodiscard]] std::uint32_t colourOf(int group) const { return groupColour(placeOf(group), m_plot.groups.size()); }

    /// The heights of a panel's two frames.
    [[nodiscard]] std::pair<FigureScale, FigureScale> scalesUp(double top, double height) const {
        constexpr double residualShare = 0.27;
        constexpr double gap = 0.9 * figureEm;  // keeps the two frames' numbers apart
        const double bottom = top + height - 2 * figureLine - 1.5 * figureEdge;
        const double divide = m_options.residuals ? std::lerp(bottom, top, residualShare) : bottom + gap;
        return {{m_plot.y, nullptr, divide - gap, top}, {m_plot.residual, nullptr, bottom, divide}};
    }

    [[nodiscard]] double widestNumber(double rowHeight) const {
        const auto [values, residuals] = scalesUp(0, rowHeight);
        double widest = 0;
        for (const FigureScale& scale : {values, m_options.residuals ? residuals : values})
            for (const FigureScale::Tick& tick : scale.ticks(FigureFrame::tickSpacingUp))
                widest = std::max(widest, runsWidth(tick.label));
        return widest + FigureFrame::labelGap;
    }

    /// Returns the height that it took.
    double drawLegend() {
        constexpr double keyWidth = 8;
        constexpr double indent = 4 * figureEm;
        const std::optional<int> input = m_problem.groupInput();
        if (!input) return 2 * figureEdge;
        DrawnPoint next{indent, figureEdge + figureEm};
        const auto write = [&](const std::string& text, double key) {
            std::vector<TextRun> runs{{oneLine(text)}};
            const double width = key + runsWidth(runs);
            if (next.x > indent && next.x + width > m_drawing.width - figureEdge) next = {indent, next.y + figureLine};
            m_drawing.texts.push_back({{next.x + key, next.y}, std::move(runs)});
            return DrawnPoint{std::exchange(next.x, next.x + width + figureEm) + key / 3, next.y - 0.33 * figureEm};
        };
        write(m_problem.inputs[*input].name + ":", 0);
        for (const int group : m_plot.groups)
            m_drawing.shapes.push_back(rowMark(write(m_problem.inputs[*input].groups[group], keyWidth), placeOf(group),
                                               colourOf(group), 2, 1));
        return next.y + 2 * figureEdge;
    }

    void drawRows(const FigureFrame& frame, const CurvePanel& panel, double CurveRow::*value) {
        constexpr std::size_t crowd = 150;
        const bool crowded = panel.rows.size() > crowd;
        for (const CurveRow& row : panel.rows) {
            const DrawnPoint at{frame.x.at(row.x), frame.y.at(row.*value)};
            if (row.outlier) drawOutlier(m_drawing, frame, at);
            if (row.outlier || frame.within(at.y) != at.y) continue;
            if (row.errorBar > 0 && value == &CurveRow::y)
                m_drawing.shapes.push_back({DrawnShape::Kind::Line,
                                            {{at.x, frame.within(frame.y.at(row.y - row.errorBar))},
                                             {at.x, frame.within(frame.y.at(row.y + row.errorBar))}},
                                            colourOf(row.group),
                                            0.5});
            m_drawing.shapes.push_back(
                rowMark(at, placeOf(row.group), colourOf(row.group), crowded ? 1 : 1.7, crowded ? 0.55 : 0.85));
        }
    }

    void drawTitleUp(const std::string& title, const FigureScale& scale) {
        m_drawing.texts.push_back(
            {{figureEdge + 0.9 * figureEm, scale.middle()}, labelRuns(title), DrawnText::Anchor::Middle, true});
    }

    void drawPanel(const CurvePanel& panel, DrawnPoint corner, DrawnPoint size, bool leftmost) {
        const Variable& input = m_problem.inputs[panel.input];
        const FigureScale across(panel.x, &input, corner.x, corner.x + size.x - 3 * figureEdge);
        const auto [values, residuals] = scalesUp(corner.y, size.y);
        const FigureFrame upper{across, values};
        const auto inkOf = [&](const Curve& curve) { return curve.group < 0 ? 0 : colourOf(curve.group); };
        for (const Curve& curve : panel.curves) upper.drawBand(m_drawing, panel.xs, curve.band, inkOf(curve));
        drawRows(upper, panel, &CurveRow::y);
        for (const Curve& curve : panel.curves) upper.drawCurve(m_drawing, panel.xs, curve.values, inkOf(curve));
        upper.drawAxes(m_drawing, !m_options.residuals, leftmost);
        if (leftmost)
            drawTitleUp(m_options.targetLabel.empty() ? axisTitle(m_problem.target) : m_options.targetLabel, values);
        if (m_options.residuals) {
            const FigureFrame lower{across, residuals};
            const double zero = residuals.at(0);
            m_drawing.shapes.push_back(
                {DrawnShape::Kind::DashedLine, {{across.from(), zero}, {across.to(), zero}}, guideInk, 0.5});
            drawRows(lower, panel, &CurveRow::residual);
            lower.drawAxes(m_drawing, true, leftmost);
            if (leftmost) drawTitleUp(m_plot.residualTitle(), residuals);
        }
        const auto own = m_options.inputLabels.find(panel.input);
        const bool relabelled = own != m_options.inputLabels.end() && !own->second.empty();
        m_drawing.texts.push_back({{across.middle(), corner.y + size.y - 1.5 * figureEdge},
                                   labelRuns(relabelled ? own->second : axisTitle(input)),
                                   DrawnText::Anchor::Middle});
    }

    const Problem& m_problem;
    const CurvePlot& m_plot;
    const FigureOptions& m_options;
    Drawing m_drawing;
};

}  // namespace

std::uint32_t groupColour(std::size_t place, std::size_t groups) {
    constexpr std::array<std::uint32_t, 6> okabeIto = {0x0072b2, 0xd98a00, 0x009e73, 0xc2639a, 0xd55e00, 0x3fa2db};
    if (groups <= okabeIto.size()) return okabeIto[place];
    // Even steps round the colour wheel, light and dark by turns.
    const double middle = place % 2 == 0 ? 110 : 150;
    std::uint32_t colour = 0;
    for (const double third : {1.7, 0.7, -0.3}) {
        const double turn = static_cast<double>(place) / static_cast<double>(groups) + third / 3;
        colour = (colour << 8) | static_cast<std::uint32_t>(middle + 90 * std::cos(2 * std::numbers::pi * turn));
    }
    return colour;
}

Drawing drawFigure(const ModelCurves& curves, const FigureOptions& options) {
    const CurvePlot plot = curves.plot(options.curves);
    Drawing drawing = FigurePainter(curves.problem(), plot, options).draw();
    drawing.description = figureCaption(curves.problem(), plot, options, curves.inputs());
    if (const std::string condition = conditionSentence(curves.problem().recipe); !condition.empty())
        drawing.description += " " + condition;
    return drawing;
}

}  // namespace blockfit
