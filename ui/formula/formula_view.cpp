#include "ui/formula/formula_view.h"

#include "ui/formula/part_colours.h"
#include "ui/theme/theme.h"

#include <QMouseEvent>
#include <QPainter>
#include <QScrollBar>
#include <QtMath>

namespace blockfit {
namespace {

constexpr int formulaMargin = 6;
constexpr int smallestEm = 13;
constexpr int smallestUnfoldedEm = 14;

}  // namespace

FormulaView::FormulaView(int largestEm) : m_largestEm(largestEm) {
    setFrameShape(NoFrame);
    setFocusPolicy(Qt::TabFocus);
    setAccessibleName("Formula");
    viewport()->setAutoFillBackground(false);
    viewport()->setMouseTracking(true);
    verticalScrollBar()->setSingleStep(largestEm);
    horizontalScrollBar()->setSingleStep(largestEm);
}

void FormulaView::setFormula(ShownFormula formula) {
    m_formula = std::move(formula);
    m_regions.clear();
    setAccessibleDescription(m_formula.text());
    fitToViewport();
}

void FormulaView::setRegions(std::vector<Region> regions) {
    m_regions = std::move(regions);
    viewport()->update();
}

void FormulaView::setPlaceholder(const QString& text) {
    m_placeholder = text;
    viewport()->update();
}

int FormulaView::heightAt(int em) const {
    return qCeil(typeset(m_formula, em, room().width()).height()) + 2 * formulaMargin;
}

QSize FormulaView::room() const {
    // It leaves the scroll bars out of account, so that their coming cannot change it.
    return size() - QSize(2 * formulaMargin + verticalScrollBar()->sizeHint().width(), 2 * formulaMargin);
}

QSize FormulaView::sizeHint() const {
    return {20 * m_largestEm, 3 * m_largestEm + formulaMargin};
}

QSize FormulaView::minimumSizeHint() const {
    return {4 * m_largestEm, 2 * m_largestEm};
}

void FormulaView::fitToViewport() {
    const QSize margins(2 * formulaMargin, 2 * formulaMargin);
    const QSize room = this->room();
    const auto fits = [&](const TypeBox& box) { return box.width <= room.width() && box.height() <= room.height(); };
    m_drawn = m_formula.foldedUntil(
        [&](const ShownFormula& formula) { return fits(typeset(formula, smallestUnfoldedEm, room.width())); });
    for (int em = isFolded() ? smallestUnfoldedEm : m_largestEm;; em = std::max(smallestEm, em * 7 / 8)) {
        m_box = typeset(m_drawn, em, room.width());
        if (em <= smallestEm || fits(m_box)) break;
    }
    const QSize excess = m_box.size().toSize() + margins - viewport()->size();
    horizontalScrollBar()->setRange(0, std::max(0, excess.width()));
    horizontalScrollBar()->setPageStep(room.width());
    verticalScrollBar()->setRange(0, std::max(0, excess.height()));
    verticalScrollBar()->setPageStep(room.height());
    viewport()->update();
}

QPointF FormulaView::origin() const {
    const QSize spare = (viewport()->size() - m_box.size().toSize()) / 2;
    return QPoint(std::max(formulaMargin, spare.width()) - horizontalScrollBar()->value(),
                  std::max(formulaMargin, spare.height()) - verticalScrollBar()->value());
}

std::vector<QRectF> FormulaView::areaOf(const Region& region) const {
    std::vector<QRectF> area;
    for (const int node : region.nodes)
        for (const QRectF& line : m_box.areaOf(node - m_drawn.expression[node].length + 1, node))
            area.push_back(line.translated(origin()).adjusted(-2, -2, 2, 2));
    return area;
}

std::vector<QRectF> FormulaView::selectedArea() const {
    std::vector<QRectF> area;
    for (const Region& region : m_regions)
        if (region.selected) std::ranges::copy(areaOf(region), std::back_inserter(area));
    return area;
}

int FormulaView::regionAt(QPointF point) const {
    int found = -1;
    for (const Region& region : m_regions)
        for (const QRectF& line : areaOf(region))
            if (region.id >= 0 && line.contains(point)) found = region.id;
    return found;
}

void FormulaView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(viewport());
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    for (const Region& region : m_regions) {
        if (!region.selected && region.colour < 0) continue;
        const QColor colour = region.colour < 0 ? theme().accent : partColour(region.colour);
        painter.setBrush(withAlpha(colour, region.selected ? 0.27 : 0.75));
        for (const QRectF& line : areaOf(region)) {
            if (region.selected)
                painter.drawRoundedRect(line, 4, 4);
            else
                painter.drawRoundedRect(QRectF(line.left() + 2, line.bottom() - 1, line.width() - 4, 2), 1, 1);
        }
    }
    painter.setPen(m_box.marks.empty() ? theme().muted : theme().text);
    if (m_box.marks.empty()) painter.drawText(viewport()->rect(), Qt::AlignCenter | Qt::TextWordWrap, m_placeholder);
    m_box.paint(painter, origin());
}

void FormulaView::resizeEvent(QResizeEvent* /*event*/) {
    const Expression before = m_drawn.expression;
    fitToViewport();
    if (m_drawn.expression == before) return;
    m_regions.clear();
    emit refolded();
}

void FormulaView::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton) emit clicked(regionAt(event->position()));
}

void FormulaView::mouseMoveEvent(QMouseEvent* event) {
    viewport()->setCursor(regionAt(event->position()) >= 0 ? Qt::PointingHandCursor : Qt::ArrowCursor);
}

}  // namespace blockfit
