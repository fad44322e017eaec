#include "ui/plots/plot_view.h"

#include "core/view/plot/plot_layout.h"
#include "ui/plots/screen_style.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QPainter>

#include <algorithm>
#include <utility>

namespace blockfit {

PlotView::PlotView(const QString& title) {
    named(this, title);
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(200, 150);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
}

void PlotView::setContent(PlotContent content) {
    const bool sameAxes = content.x.title == m_content.x.title && content.y.title == m_content.y.title &&
                          content.x.logarithmic == m_content.x.logarithmic;
    m_content = std::move(content);
    setAccessibleDescription(toQt(m_content.description()));
    if (m_x.isZoomed() && sameAxes)
        redraw();
    else
        resetZoom();
}

PlotFrame PlotView::frame() const {
    const PlotStyle style = screenStyle();
    const auto ownFrame = [&](const PlotView& view) {
        return frameOn(view.pageSize(), view.m_content, view.m_x, view.m_y, style);
    };
    PlotFrame frame = ownFrame(*this);
    if (!m_partner.isNull()) frame.area.left = std::max(frame.area.left, ownFrame(*m_partner).area.left);
    return frame;
}

Drawing PlotView::drawing() const {
    return drawPlot(pageSize(), m_content, frame(), screenStyle(), accessibleName().toStdString());
}

void PlotView::stackOn(PlotView* lower) {
    m_partner = lower;
    lower->m_partner = this;
}

void PlotView::zoomTo(Point2 lowShares, Point2 highShares) {
    m_x = m_x.zoomedTo(lowShares.x, highShares.x);
    m_y = m_y.zoomedTo(lowShares.y, highShares.y);
    shareZoom();
    redraw();
}

void PlotView::resetZoom() {
    m_x = PlotScale(m_content, &Point2::x);
    m_y = PlotScale(m_content, &Point2::y);
    shareZoom();
    redraw();
}

void PlotView::shareZoom() {
    if (m_partner.isNull() || isEmpty() || (!m_x.isZoomed() && !m_partner->m_x.isZoomed())) return;
    m_partner->m_x = m_x;
    if (!m_x.isZoomed()) m_partner->m_y = PlotScale(m_partner->m_content, &Point2::y);
}

void PlotView::redraw() {
    update();
    if (!m_partner.isNull()) m_partner->update();
}

void PlotView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), theme().card);
    paintDrawing(painter, drawing(), screenFont());
    if (!isEmpty()) return;
    painter.setFont(screenFont());
    painter.setPen(theme().muted);
    painter.drawText(rect().adjusted(24, 30, -24, 0), Qt::AlignCenter | Qt::TextWordWrap, toQt(m_content.message));
}

}  // namespace blockfit
