#include "ui/plots/plot_legend.h"

#include "ui/plots/plot_painting.h"

#include <QPainter>

namespace blockfit {

void PlotLegend::setContent(PlotContent content) {
    m_content = std::move(content);
    fitHeight();
    update();
}

void PlotLegend::fitHeight() {
    setFixedHeight(paintLegend(nullptr, m_content, QFontMetrics(plotFont()), rect()));
}

void PlotLegend::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(plotFont());
    paintLegend(&painter, m_content, painter.fontMetrics(), rect());
}

void PlotLegend::resizeEvent(QResizeEvent* /*event*/) {
    fitHeight();
}

}  // namespace blockfit
