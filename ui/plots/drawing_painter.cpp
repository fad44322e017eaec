#include "ui/plots/drawing_painter.h"

#include "ui/theme/text.h"
#include "ui/theme/theme.h"

#include <QPaintEngine>
#include <QPainter>

#include <cstring>

namespace blockfit {
namespace {

QFont fontOfRun(const TextRun& run, QFont font) {
    font.setPixelSize(qRound(font.pixelSize() * run.size()));
    font.setItalic(run.italic);
    if (run.heading) font.setWeight(QFont::DemiBold);
    return font;
}

void paintDrawnText(QPainter& painter, const DrawnText& text, const QFont& font, double size) {
    const double shareBefore = text.anchor == DrawnText::Anchor::Start    ? 0
                               : text.anchor == DrawnText::Anchor::Middle ? 0.5
                                                                          : 1;
    double x = -shareBefore * advanceOf(text.runs, font);
    painter.save();
    painter.setPen(QColor(text.colour));
    painter.translate(toQt(text.at));
    if (text.upwards) painter.rotate(-90);
    painter.scale(size / font.pixelSize(), size / font.pixelSize());
    for (const TextRun& run : text.runs) {
        painter.setFont(fontOfRun(run, font));
        painter.drawText(QPointF(x, run.drop() * font.pixelSize()), toQt(run.text));
        if (&run != &text.runs.back()) x += advanceOf({&run, 1}, font);
    }
    painter.restore();
}

void paintDrawnShape(QPainter& painter, const DrawnShape& shape) {
    using enum DrawnShape::Kind;
    const QColor colour = withAlpha(QColor(shape.ink.rgb), shape.ink.opacity);
    if (shape.kind == Dot || shape.kind == Area) {
        painter.setPen(Qt::NoPen);
        if (painter.brush() != colour) painter.setBrush(colour);
    } else {
        painter.setPen(QPen(colour, shape.size, shape.kind == Line ? Qt::SolidLine : Qt::DashLine,
                            shape.kind == Line && shape.size > 1 ? Qt::RoundCap : Qt::FlatCap, Qt::RoundJoin));
    }
    if (shape.kind == Dot) return painter.drawEllipse(toQt(shape.points.front()), shape.size, shape.size);
    QPolygonF points;
    for (const Point2& point : shape.points) points << toQt(point);
    if (shape.kind == Area) return painter.drawPolygon(points);
    // The raster engine is very slow on a long, wide line that crosses itself. Opaque segments look the same.
    const bool bySegment = painter.paintEngine()->type() == QPaintEngine::Raster &&
                           painter.pen().capStyle() == Qt::RoundCap && shape.ink.opacity == 1;
    if (!bySegment) return painter.drawPolyline(points);
    for (qsizetype i = 1; i < points.size(); ++i) painter.drawLine(points[i - 1], points[i]);
}

void paintDrawnImage(QPainter& painter, const DrawnImage& image) {
    QImage raster(static_cast<int>(image.columns), static_cast<int>(image.pixels.size() / image.columns),
                  QImage::Format_ARGB32);
    std::memcpy(raster.bits(), image.pixels.data(), raster.sizeInBytes());
    painter.save();
    painter.setClipRect(toQt(image.clip));
    painter.drawImage(toQt(image.box), raster);
    painter.restore();
}

}  // namespace

double advanceOf(std::span<const TextRun> runs, const QFont& font) {
    double advance = 0;
    for (const TextRun& run : runs) advance += QFontMetricsF(fontOfRun(run, font)).horizontalAdvance(toQt(run.text));
    return advance;
}

void paintDrawing(QPainter& painter, const Drawing& drawing, const QFont& font) {
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    for (const DrawnImage& image : drawing.images) paintDrawnImage(painter, image);
    for (const DrawnShape& shape : drawing.shapes) paintDrawnShape(painter, shape);
    for (const DrawnText& text : drawing.texts) paintDrawnText(painter, text, font, drawing.fontSize);
}

}  // namespace blockfit
