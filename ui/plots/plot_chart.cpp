#include "ui/plots/plot_chart.h"

#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QBuffer>
#include <QChart>
#include <QGraphicsLayout>
#include <QLineSeries>
#include <QSvgGenerator>
#include <QValueAxis>

#include <cmath>
#include <utility>

// The chart's own axes always run from 0 to 1, in shares of our scales. Qt Charts loses ranges that are very small or
// very narrow, and errors near rounding error are both.

namespace blockfit {
namespace {

constexpr double pixelsPerTickAcross = 62;
constexpr double pixelsPerTickUp = 42;

QValueAxis* bareAxis(QChart* chart, Qt::Alignment side) {
    auto* axis = new QValueAxis;
    axis->setRange(0, 1);
    axis->hide();
    chart->addAxis(axis, side);
    return axis;
}

void paintGrid(QPainter& painter, const QRectF& area, const PlotTicks& ticks) {
    for (const PlotScale::Tick& tick : ticks.x)
        painter.fillRect(QRectF(qRound(area.left() + tick.share * area.width()), area.top(), 1, area.height()),
                         theme().grid);
    for (const PlotScale::Tick& tick : ticks.y)
        painter.fillRect(QRectF(area.left(), qRound(area.bottom() - tick.share * area.height()), area.width(), 1),
                         theme().grid);
}

}  // namespace

PlotChart::PlotChart(const QString& title)
    : m_chart(new QChart), m_xAxis(bareAxis(m_chart, Qt::AlignBottom)), m_yAxis(bareAxis(m_chart, Qt::AlignLeft)) {
    named(this, title);
    m_chart->legend()->hide();
    m_chart->setBackgroundVisible(false);
    m_chart->layout()->setContentsMargins(0, 0, 0, 0);
    m_chart->setMinimumSize(1, 1);
    setScene(new QGraphicsScene(this));
    scene()->addItem(m_chart);
    setFrameShape(NoFrame);
    setRenderHint(QPainter::Antialiasing);
    setViewportUpdateMode(FullViewportUpdate);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setAlignment(Qt::AlignLeft | Qt::AlignTop);
    setInteractive(false);
    setAcceptDrops(false);
    viewport()->setAcceptDrops(false);
    setMinimumSize(200, 150);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
}

void PlotChart::setContent(PlotContent content) {
    const bool sameAxes = content.x.title == m_content.x.title && content.y.title == m_content.y.title &&
                          content.x.logarithmic == m_content.x.logarithmic;
    m_content = std::move(content);
    setAccessibleDescription(isEmpty() ? m_content.message : m_content.y.title + " against " + m_content.x.title);
    if (m_zoomed && sameAxes)
        arrange();
    else
        resetZoom();
}

bool PlotChart::isEmpty() const {
    return !m_content.heatMap && std::ranges::all_of(m_content.series, [](const PlotSeries& series) {
        return series.points.empty() || series.style == SeriesStyle::Guide;
    });
}

PlotFrame PlotChart::frame() const {
    return {m_chart->plotArea(), m_x, m_y};
}

void PlotChart::zoomTo(QPointF lowShares, QPointF highShares) {
    m_x = m_x.between(lowShares.x(), highShares.x());
    m_y = m_y.between(lowShares.y(), highShares.y());
    m_zoomed = true;
    arrange();
    shareZoom();
}

void PlotChart::stackOn(PlotChart* lower) {
    m_partner = lower;
    lower->m_partner = this;
}

void PlotChart::shareZoom() {
    if (m_partner.isNull() || isEmpty() || (!m_zoomed && !m_partner->m_zoomed)) return;
    m_partner->m_x = m_x;
    m_partner->m_zoomed = m_zoomed;
    if (!m_zoomed) m_partner->m_y = PlotScale(m_partner->m_content, Qt::Vertical);
    m_partner->arrange();
}

void PlotChart::resetZoom() {
    m_x = PlotScale(m_content, Qt::Horizontal);
    m_y = PlotScale(m_content, Qt::Vertical);
    m_zoomed = false;
    arrange();
    shareZoom();
}

void PlotChart::arrange() {
    m_chart->setVisible(!isEmpty());
    viewport()->update();
    if (!isVisible()) return;
    const QFontMetrics metrics(plotFont());
    const QRect room = rect() - plotMargins(m_content, {}, metrics, width());
    m_ticks = {m_x.ticks(room.width() / pixelsPerTickAcross),
               m_y.ticks(std::max(2.6, room.height() / pixelsPerTickUp))};

    arrangeLines();
    setSceneRect(rect());
    const int leftBefore = std::exchange(m_margins, plotMargins(m_content, m_ticks, metrics, width())).left();
    placeFrame();
    if (!m_partner.isNull() && leftBefore != m_margins.left()) m_partner->placeFrame();
}

void PlotChart::placeFrame() {
    QMargins margins = m_margins;
    if (!m_partner.isNull()) margins.setLeft(std::max(margins.left(), m_partner->m_margins.left()));
    viewport()->update();
    m_chart->setMargins(margins);
    m_chart->resize(size());
    m_chart->layout()->invalidate();  // a chart that was hidden at this size has not been laid out
    m_chart->layout()->activate();
}

std::vector<QList<QPointF>> PlotChart::strokesOf(const PlotSeries& series) const {
    const auto shares = [this](QPointF point) { return QPointF(m_x.shareOf(point.x()), m_y.shareOf(point.y())); };
    if (series.style == SeriesStyle::Guide) {
        const QLineF line(series.points[0], series.points[1]);
        const auto at = [&](double x) { return shares({x, line.y1() + (x - line.x1()) * line.dy() / line.dx()}); };
        return {{at(m_x.valueAt(0)), at(m_x.valueAt(1))}};
    }
    if (series.style != SeriesStyle::Line && series.style != SeriesStyle::Steps) return {};
    std::vector<QList<QPointF>> strokes(1);
    for (const QPointF& point : series.points) {
        const QPointF at = shares(point);
        QList<QPointF>& stroke = strokes.back();
        const bool undefined = std::isnan(at.y());
        const bool pastPole = !stroke.isEmpty() && std::min(at.y(), stroke.last().y()) < 0 &&
                              std::max(at.y(), stroke.last().y()) > 1 && series.style == SeriesStyle::Line && !m_zoomed;
        if (series.style == SeriesStyle::Steps && !stroke.isEmpty()) stroke << QPointF(at.x(), stroke.last().y());
        if ((undefined || pastPole) && !stroke.isEmpty()) strokes.emplace_back();
        if (!undefined) strokes.back() << at;
    }
    return strokes;
}

void PlotChart::arrangeLines() {
    std::size_t used = 0;
    for (const PlotSeries& series : m_content.series) {
        const bool guide = series.style == SeriesStyle::Guide;
        const bool oneOfMany = series.style == SeriesStyle::Steps && series.colour >= 0;
        const bool thin = oneOfMany || (series.style == SeriesStyle::Line && (series.faint || series.ink.isValid()));
        const double width = guide ? 1 : series.strong ? 3 : thin ? 1.2 : 2.2;
        for (const QList<QPointF>& stroke : strokesOf(series)) {
            if (used == m_lines.size()) {
                m_chart->addSeries(m_lines.emplace_back(new QLineSeries));
                m_lines.back()->attachAxis(m_xAxis);
                m_lines.back()->attachAxis(m_yAxis);
            }
            QLineSeries* line = m_lines[used++];
            line->setPen(QPen(colourOf(series), width, guide ? Qt::DashLine : Qt::SolidLine,
                              guide || series.faint ? Qt::FlatCap : Qt::RoundCap, Qt::RoundJoin));
            line->replace(stroke);
        }
    }
    for (; m_lines.size() > used; m_lines.pop_back()) {
        m_chart->removeSeries(m_lines.back());
        delete m_lines.back();
    }
}

void PlotChart::drawBackground(QPainter* painter, const QRectF& /*exposed*/) {
    painter->fillRect(rect(), theme().card);
    if (isEmpty()) return;
    paintGrid(*painter, frame().area, m_ticks);
    if (m_content.heatMap) paintHeatMap(*painter, *m_content.heatMap, frame());
    paintPoints(*painter, m_content, frame(), PointLayer::Rows);
}

void PlotChart::drawForeground(QPainter* painter, const QRectF& /*exposed*/) {
    painter->setFont(scaledFont(1, QFont::DemiBold));
    painter->setPen(theme().text);
    const QRect heading = rect().adjusted(12, 9, -40, 0);
    if (m_content.stacking == Stacking::Alone)
        painter->drawText(heading,
                          painter->fontMetrics().elidedText(accessibleName(), Qt::ElideRight, heading.width()));
    painter->setFont(plotFont());
    if (isEmpty()) {
        painter->setPen(theme().muted);
        painter->drawText(rect().adjusted(24, 30, -24, 0), Qt::AlignCenter | Qt::TextWordWrap, m_content.message);
        return;
    }
    paintPoints(*painter, m_content, frame(), PointLayer::Marks);
    paintSurround(*painter, rect(), m_content, frame(), m_ticks);
}

void PlotChart::resizeEvent(QResizeEvent* event) {
    QGraphicsView::resizeEvent(event);
    arrange();
}

void PlotChart::showEvent(QShowEvent* event) {
    QGraphicsView::showEvent(event);
    arrange();
}

void PlotChart::changeEvent(QEvent* event) {
    QGraphicsView::changeEvent(event);
    if (event->type() == QEvent::StyleChange) arrange();
}

QImage PlotChart::toImage() {
    constexpr int sharpness = 3;
    QImage image(size() * sharpness, QImage::Format_RGB32);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    render(&painter, image.rect(), rect());
    painter.end();
    return image;
}

QByteArray PlotChart::toPng() {
    QBuffer buffer;
    toImage().save(&buffer, "PNG");
    return buffer.data();
}

QByteArray PlotChart::toSvg() {
    QBuffer buffer;
    QSvgGenerator generator;
    generator.setOutputDevice(&buffer);
    generator.setResolution(logicalDpiY());
    generator.setSize(size());
    generator.setViewBox(rect());
    generator.setTitle(accessibleName());
    QPainter painter(&generator);
    render(&painter, rect(), rect());
    painter.end();
    return buffer.data();
}

}  // namespace blockfit
