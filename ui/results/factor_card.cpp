#include "ui/results/factor_card.h"

#include "core/view/factor_plots.h"
#include "core/view/outlook.h"
#include "core/view/plot/plot_layout.h"
#include "core/view/plot/series_layout.h"
#include "ui/control/inspection.h"
#include "ui/formula/part_colours.h"
#include "ui/plots/drawing_painter.h"
#include "ui/plots/screen_style.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"

#include <QIcon>
#include <QPainter>

namespace blockfit {
namespace {

constexpr double cardPadding = 5;

TypeBox inputsBox(const Inspection& inspection, const Part& factor, double em) {
    TypeBox box;
    for (const int input : factor.variables) {
        if (!box.marks.empty()) box.append(textBox(",", MathFace::Upright, em)).width += 0.3 * em;
        TypeBox name = typesetName(inspection.names()[input].toStdString(), em);
        std::erase_if(name.marks,
                      [](const TypeBox::Mark& mark) { return mark.faint; });  // commas part them well enough
        box.append(name);
    }
    return box;
}

}  // namespace

QString percentText(double share) {
    if (share > 0.995 && share < 1) return ">99%";
    if (share > 0 && share < 1e-4) return "<0.01%";
    return (share >= 0.1 ? QString::number(qRound(100 * share)) : figureText(100 * share, share >= 0.01 ? 2 : 1)) + '%';
}

QColor inkOf(FactorState state) {
    switch (state) {
    case FactorState::Waiting: return theme().muted;
    case FactorState::Searching: return theme().accent;
    case FactorState::Approximate: return theme().warning;
    default: return theme().good;
    }
}

QString stateText(const Inspection& inspection, int item) {
    const std::optional<FactorState> state = inspection.state(item);
    if (!state) return {};
    const std::optional<Convergence> convergence = inspection.figures(item).convergence;
    if (*state == FactorState::Exact || *state == FactorState::Settled) return QString("✓ ") + stateWords(*state);
    return stateWords(*state) + (convergence ? ", " + percentText(convergence->misfit) : QString());
}

FactorCard::FactorCard(const Inspection& inspection, int item, const QRectF& box, const QFont& font)
    : m_item(item), m_box(box), m_colour(inspection.outline()[item].colour), m_locked(inspection.isLocked(item)),
      m_state(inspection.state(item)), m_stateText(stateText(inspection, item)) {
    constexpr double linesForAFormula = 8.5;
    const Outline::Item& entry = inspection.outline()[item];
    const double em = QFontMetricsF(font).height();
    const ShownFormula formula = inspection.outline().formulaOf(inspection.outline().drawnAs(item), 3);
    m_inputs = inputsBox(inspection, *entry.part, 1.1 * em);
    if (box.height() >= linesForAFormula * em) m_formula = typeset(formula, em);
    const PartFigures figures = inspection.figures(item);
    m_plot = figures.panel;
    m_tip = (entry.title + '\n' + formula.text()).trimmed();
    if (m_state) m_tip += "\n\n" + toQt(stateSentence(*m_state));
    if (!figures.convergence) return;
    if (figures.convergence->misfit > 0 && !figures.convergence->exact)
        m_tip += " Its misfit is " + percentText(figures.convergence->misfit) + " of its own spread.";
    if (figures.convergence->removable > 0)
        m_tip += " A flexible curve in its place would remove " + percentText(figures.convergence->removable) +
                 " of the residual variance.";
    if (const FactorReport* report = inspection.report(item); report != nullptr && !report->misfits.empty())
        m_convergence = convergenceSteps(report->misfits,
                                         {inspection.equation().summary.seconds.total, figures.convergence->misfit});
}

void FactorCard::paint(QPainter& painter, bool selected) const {
    const double line = painter.fontMetrics().height();
    const QColor colour = partColour(m_colour);
    const bool open = m_state == FactorState::Waiting || m_state == FactorState::Searching;
    painter.setPen(QPen(colour, selected ? 2.5 : 1, open ? Qt::DashLine : Qt::SolidLine));
    painter.setBrush(withAlpha(colour, selected ? 0.16 : 0.05));
    painter.drawRoundedRect(m_box, 6, 6);

    QRectF rest = m_box.adjusted(cardPadding, 2, -cardPadding, -cardPadding + 1);
    const auto takeTop = [&](double height) {
        rest.setTop(rest.top() + height);
        return QRectF(rest.left(), rest.top() - height, rest.width(), height);
    };
    painter.setPen(theme().text);
    QRectF heading = takeTop(1.45 * line);
    if (m_locked) {
        heading.setRight(heading.right() - line);
        QIcon(":/icons/lock.svg").paint(&painter, QRectF(heading.topRight(), QSizeF(line, heading.height())).toRect());
    }
    m_inputs.paintWithin(painter, heading.adjusted(2, 0, 0, 0));
    if (!m_formula.marks.empty()) m_formula.paintWithin(painter, takeTop(2.2 * line), Qt::AlignHCenter);

    const double strip = m_convergence.empty() ? 0 : std::clamp(rest.height() / 6, 0.8 * line, 2.5 * line);
    paintPlot(painter, takeTop(rest.height() - strip - line - 3));
    takeTop(3);
    paintConvergence(painter, takeTop(strip));
    if (!m_state) return;
    painter.setPen(inkOf(*m_state));
    painter.drawText(rest, Qt::AlignRight | Qt::AlignBottom,
                     painter.fontMetrics().elidedText(m_stateText, Qt::ElideRight, qRound(rest.width())));
}

void FactorCard::paintPlot(QPainter& painter, const QRectF& area) const {
    constexpr QSizeF roomForAxes(200, 130);
    if (!m_plot || m_plot->isEmpty()) return;
    const bool hasAxes = area.width() >= roomForAxes.width() && area.height() >= roomForAxes.height();
    PlotStyle style = screenStyle();
    style.palette.series.front() = partColour(m_colour).rgb() & RGB_MASK;
    style.line = 1.3;
    if (!hasAxes) style.sparseRow = style.crowdedRow = {area.width() < roomForAxes.width() ? 1.6 : 2.2, 0.6};
    style.stackedCrowdedRadius = style.crowdedRow.radius;
    Drawing drawing = blankPage({area.width(), area.height()}, style);
    PlotFrame frame{{0, 0, area.width(), area.height()}, {*m_plot, &Point2::x}, {*m_plot, &Point2::y}};
    if (hasAxes) {
        frame.area = {widestTickLabel(frame.y, area.height(), style) + 2 * style.labelGap, style.labelGap,
                      area.width() - style.labelGap, area.height() - 2 * style.font.lineHeight - style.labelGap};
        drawPanel(drawing, *m_plot, frame, style);
    } else {
        drawSeries(drawing, *m_plot, frame, style);
    }
    painter.save();
    painter.translate(area.topLeft());
    if (!hasAxes && !m_plot->x.variable) {
        const TextRun label = style.font.elided({"against its value"}, area.width());
        drawing.texts.push_back({{area.width(), area.height()}, {label}, style.palette.muted, DrawnText::Anchor::End});
    }
    paintDrawing(painter, drawing, screenFont());
    painter.restore();
}

void FactorCard::paintConvergence(QPainter& painter, const QRectF& area) const {
    if (m_convergence.empty() || !m_state) return;
    QPolygonF steps;
    for (const Point2& corner : m_convergence)
        steps << QPointF(area.left() + corner.x * area.width(), area.bottom() - corner.y * area.height());
    const QColor ink = inkOf(*m_state);
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(ink, 0.22));
    painter.drawPolygon(QPolygonF(steps) << area.bottomRight() << area.bottomLeft());
    painter.setBrush(ink);
    painter.drawEllipse(steps.back(), 2.2, 2.2);
    painter.setPen(QPen(ink, 1));
    painter.drawPolyline(steps);
}

}  // namespace blockfit
