#include "ui/plots/plot_legend.h"

#include "core/view/plot/plot_layout.h"
#include "ui/plots/drawing_painter.h"
#include "ui/plots/screen_style.h"

#include <QPainter>

namespace blockfit {

void PlotLegend::setContent(PlotContent content) {
    m_content = std::move(content);
    fitHeight();
    update();
}

Drawing PlotLegend::drawing() const {
    const PlotStyle style = screenStyle();
    Drawing drawing = blankPage({1.0 * width(), 0}, style);
    drawing.height = drawLegend(drawing, m_content.series, {style.edge, 0}, style);
    return drawing;
}

void PlotLegend::fitHeight() {
    setFixedHeight(qRound(drawing().height));
}

void PlotLegend::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    paintDrawing(painter, drawing(), screenFont());
}

void PlotLegend::resizeEvent(QResizeEvent* /*event*/) {
    fitHeight();
}

}  // namespace blockfit
