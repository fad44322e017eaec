#include "ui/plots/plot_painting.h"

#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QPainter>
#include <QPainterPath>

#include <cmath>

namespace blockfit {
namespace {

constexpr int labelGap = 5;
constexpr int colourBarWidth = 10;
constexpr int plotEdge = 12;
constexpr int legendKeyWidth = 17;

double shareOfScale(double value, Interval scale) {
    return scale.high > scale.low ? (value - scale.low) / (scale.high - scale.low) : 0.5;
}

bool showsRows(const PlotSeries& series) {
    return series.style == SeriesStyle::Dots || series.style == SeriesStyle::Diamonds ||
           series.style == SeriesStyle::Crosses;
}

void paintMark(QPainter& painter, SeriesStyle style, QPointF at, double radius) {
    if (style == SeriesStyle::Crosses) {
        constexpr double arm = 4;  // as large in a crowd, where it is needed most
        const QPen pen = painter.pen();
        painter.setPen(QPen(theme().bad, 2));
        painter.drawLine(at - QPointF(arm, arm), at + QPointF(arm, arm));
        painter.drawLine(at - QPointF(arm, -arm), at + QPointF(arm, -arm));
        painter.setPen(pen);
        return;
    }
    if (style != SeriesStyle::Diamonds) {
        painter.drawEllipse(at, radius, radius);
        return;
    }
    const double reach = 1.4 * radius;
    const std::array corners = {at + QPointF(reach, 0), at + QPointF(0, reach), at - QPointF(reach, 0),
                                at - QPointF(0, reach)};
    painter.drawConvexPolygon(corners.data(), corners.size());
}

/// To a point that lies beyond the frame.
void paintPointer(QPainter& painter, QPointF tip, double beyond) {
    const double back = std::copysign(8, -beyond);
    QPainterPath triangle;
    triangle.addPolygon({{tip, tip + QPointF(5, back), tip + QPointF(-5, back)}});
    painter.fillPath(triangle, theme().bad);
}

void paintErrorBar(QPainter& painter, const PlotSeries& series, std::size_t point, const PlotFrame& frame) {
    const QPointF bar(0, series.bars[point]);
    const QRectF stem(frame.pixelOf(series.points[point] + bar) - QPointF(0.5, 0),
                      frame.pixelOf(series.points[point] - bar) + QPointF(0.5, 0));
    painter.fillRect(stem & frame.area, painter.brush());
}

void paintBand(QPainter& painter, const PlotSeries& series, const PlotFrame& frame) {
    QPolygonF edge;
    for (const QPointF& point : series.points) {
        const QPointF at = frame.pixelOf(point);
        edge << QPointF(std::max(frame.area.left(), std::min(at.x(), frame.area.right())),
                        std::max(frame.area.top(), std::min(at.y(), frame.area.bottom())));
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(colourOf(series), theme().dark ? 0.22 : 0.16));
    painter.drawPolygon(edge);
}

void paintSeriesPoints(QPainter& painter, const PlotSeries& series, const PlotContent& content,
                       const PlotFrame& frame) {
    constexpr std::size_t crowd = 250;
    const bool rows = showsRows(series);
    std::size_t drawn = 0;
    for (const PlotSeries& each : content.series) drawn += showsRows(each) ? each.points.size() : 0;
    const bool crowded = drawn > crowd;
    const double radius = series.style == SeriesStyle::Markers ? 4.5
                          : series.style == SeriesStyle::Ring  ? 8
                          : rows && crowded                    ? (content.stacking == Stacking::Alone ? 2.2 : 1.8)
                                                               : 3;
    const QColor colour = colourOf(series);
    painter.setPen(Qt::NoPen);
    painter.setBrush(rows ? withAlpha(colour, crowded ? 0.6 : 0.8) : colour);
    if (series.style == SeriesStyle::Ring) {
        painter.setPen(QPen(colour, 1.6));
        painter.setBrush(Qt::NoBrush);
    }
    if (!series.shades.empty()) painter.setPen(QPen(withAlpha(Qt::white, 0.6), 0));
    const std::size_t first =
        series.style == SeriesStyle::Steps && !series.points.empty() ? series.points.size() - 1 : 0;
    for (std::size_t i = first; i < series.points.size(); ++i) {
        const QPointF at = frame.pixelOf(series, i);
        if (!frame.area.adjusted(-1, -1, 1, 1).contains(at)) continue;
        if (const double beyond = frame.pixelOf(series.points[i]).y() - at.y(); beyond != 0) {
            paintPointer(painter, at, beyond);
            continue;
        }
        if (!series.bars.empty()) paintErrorBar(painter, series, i, frame);
        if (!series.shades.empty())
            painter.setBrush(heatColour(shareOfScale(series.shades[i], content.heatMap->scale)));
        paintMark(painter, series.style, at, series.shades.empty() ? radius : 3);
    }
}

struct LegendEntry {
    const PlotSeries* series = nullptr;
    QString name;
    QPoint place;  ///< Pixels across, and lines down.
};

/// On as many lines as it takes.
std::vector<LegendEntry> legendOf(const PlotContent& content, const QFontMetrics& metrics, int plotWidth) {
    constexpr int entryGap = 11;
    const int room = plotWidth - 2 * plotEdge;
    std::vector<LegendEntry> entries;
    QPoint next;
    for (const PlotSeries& series : content.series) {
        if (series.name.isEmpty() || series.points.empty() || !series.inLegend) continue;
        const QString name = metrics.elidedText(series.name.simplified(), Qt::ElideMiddle, room - legendKeyWidth);
        const int width = legendKeyWidth + metrics.horizontalAdvance(name);
        if (next.x() > 0 && next.x() + width > room) next = {0, next.y() + 1};
        entries.push_back({&series, name, next});
        next.rx() += width + entryGap;
    }
    return entries;
}

void paintColourBar(QPainter& painter, Interval scale, const QRectF& area) {
    constexpr int stops = 4;
    const QRectF bar(area.right() + 2 * labelGap, area.top(), colourBarWidth, area.height());
    QLinearGradient gradient(bar.bottomLeft(), bar.topLeft());
    for (int stop = 0; stop <= stops; ++stop) gradient.setColorAt(1.0 * stop / stops, heatColour(1.0 * stop / stops));
    painter.fillRect(bar, gradient);
    const QRectF labels = bar.translated(colourBarWidth + labelGap, 0);
    painter.drawText(labels, Qt::AlignTop | Qt::TextDontClip, figureText(scale.high, 3));
    painter.drawText(labels, Qt::AlignBottom | Qt::TextDontClip, figureText(scale.low, 3));
}

void paintAxisTitle(QPainter& painter, const QString& title, QPointF centre, double room, double angle) {
    painter.save();
    painter.translate(centre);
    painter.rotate(angle);
    painter.drawText(QRectF(-1, -1, 2, 2), Qt::AlignCenter | Qt::TextDontClip,
                     painter.fontMetrics().elidedText(title.simplified(), Qt::ElideRight, qRound(room)));
    painter.restore();
}

}  // namespace

QFont plotFont() {
    return scaledFont(0.92);
}

QColor colourOf(const PlotSeries& series) {
    const QColor colour = series.ink.isValid() ? series.ink
                          : series.colour < 0  ? theme().text
                                               : theme().seriesColour(series.colour);
    return series.style == SeriesStyle::Guide ? theme().muted : series.faint ? withAlpha(colour, 0.3) : colour;
}

int paintLegend(QPainter* painter, const PlotContent& content, const QFontMetrics& metrics, const QRectF& room) {
    const int line = metrics.height();
    const std::vector<LegendEntry> entries = legendOf(content, metrics, qRound(room.width()));
    for (const auto& [series, name, place] : entries) {
        if (painter == nullptr) break;
        const QRectF box(plotEdge + place.x(), room.top() + place.y() * line, room.width(), line);
        painter->setPen(series->strong ? theme().text : theme().muted);
        painter->drawText(box.adjusted(legendKeyWidth, 0, 0, 0), Qt::AlignVCenter, name);
        const QPointF key(box.left() + 6, box.center().y());
        painter->setPen(Qt::NoPen);
        painter->setBrush(series->shades.empty() ? colourOf(*series) : theme().muted);
        if (series->style == SeriesStyle::Line || series->style == SeriesStyle::Steps)
            painter->drawRoundedRect(QRectF(key - QPointF(6, 1.5), QSizeF(12, 3)), 1, 1);
        else
            paintMark(*painter, series->style, key, 3.3);
    }
    return entries.empty() ? 0 : line * (entries.back().place.y() + 1);
}

QMargins plotMargins(const PlotContent& content, const PlotTicks& ticks, const QFontMetrics& metrics, int width) {
    const int line = metrics.height();
    const std::vector<LegendEntry> legend = legendOf(content, metrics, width);
    const int above = 3 + (legend.empty() ? 0 : legend.back().place.y());
    int labels = metrics.horizontalAdvance("0.01");
    for (const PlotScale::Tick& tick : ticks.y) labels = std::max(labels, metrics.horizontalAdvance(tick.label));
    int right = plotEdge + labelGap;
    if (content.heatMap)
        right += colourBarWidth + 2 * labelGap +
                 std::max(metrics.horizontalAdvance(figureText(content.heatMap->scale.low, 3)),
                          metrics.horizontalAdvance(figureText(content.heatMap->scale.high, 3)));
    const int left = plotEdge + line + labels + labelGap;
    switch (content.stacking) {
    case Stacking::Alone: break;
    case Stacking::Upper: return {left, line / 2, right, line / 2};
    case Stacking::Lower: return {left, line / 2, right, 2 * line + 2 * labelGap};
    }
    return {left, plotEdge + above * line, right, 2 * line + plotEdge + labelGap};
}

void paintHeatMap(QPainter& painter, const HeatMap& map, const PlotFrame& frame) {
    const FactorGrid& grid = map.grid;
    QImage image(static_cast<int>(grid.xs.size()), static_cast<int>(grid.ys.size()), QImage::Format_ARGB32);
    for (int j = 0; j < image.height(); ++j)
        for (int i = 0; i < image.width(); ++i) {
            const double value = grid.values[j * grid.xs.size() + i];
            image.setPixelColor(i, image.height() - 1 - j,
                                std::isnan(value) ? Qt::transparent : heatColour(shareOfScale(value, map.scale)));
        }
    painter.save();
    painter.setClipRect(frame.area);
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(
        QRectF(frame.pixelOf({grid.xs.front(), grid.ys.back()}), frame.pixelOf({grid.xs.back(), grid.ys.front()})),
        image);
    painter.restore();
}

void paintPoints(QPainter& painter, const PlotContent& content, const PlotFrame& frame, PointLayer layer) {
    for (const PlotSeries& series : content.series)
        if (series.style == SeriesStyle::Band && layer == PointLayer::Rows) paintBand(painter, series, frame);
    for (const PlotSeries& series : content.series)
        if (series.style != SeriesStyle::Line && series.style != SeriesStyle::Guide &&
            series.style != SeriesStyle::Band && showsRows(series) == (layer == PointLayer::Rows))
            paintSeriesPoints(painter, series, content, frame);
}

void paintSurround(QPainter& painter, const QRectF& whole, const PlotContent& content, const PlotFrame& frame,
                   const PlotTicks& ticks) {
    const QFontMetrics metrics = painter.fontMetrics();
    const double line = metrics.height();
    const QRectF& area = frame.area;
    if (content.stacking == Stacking::Alone)
        paintLegend(&painter, content, metrics, whole.translated(0, plotEdge + 1.5 * line));
    const bool labelledAcross = content.stacking != Stacking::Upper;
    painter.setPen(theme().border);
    painter.drawLine(area.bottomLeft(), area.bottomRight());
    painter.setPen(theme().muted);
    double freeFrom = 0;
    for (const PlotScale::Tick& tick : ticks.x) {
        const double width = metrics.horizontalAdvance(tick.label);
        const double left = std::min(area.left() + tick.share * area.width() - width / 2, whole.right() - width);
        if (left < freeFrom || !labelledAcross) continue;
        painter.drawText(QPointF(left, area.bottom() + labelGap + metrics.ascent()), tick.label);
        freeFrom = left + width + labelGap;
    }
    for (const PlotScale::Tick& tick : ticks.y)
        painter.drawText(QRectF(0, area.bottom() - tick.share * area.height() - line / 2, area.left() - labelGap, line),
                         Qt::AlignRight | Qt::AlignVCenter, tick.label);
    if (labelledAcross)
        paintAxisTitle(painter, content.x.title, {area.center().x(), area.bottom() + 1.6 * line + labelGap},
                       area.width(), 0);
    paintAxisTitle(painter, content.y.title, {line, area.center().y()}, area.height() + 2 * line, -90);
    if (content.heatMap) paintColourBar(painter, content.heatMap->scale, area);
}

}  // namespace blockfit
