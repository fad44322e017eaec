#include "ui/plots/drawing_files.h"

#include "core/base/input_error.h"
#include "ui/theme/text.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>

#include <cmath>

namespace blockfit {
namespace {

constexpr double pointsInAnInch = 72;
/// Fonts have whole sizes, so text is set large and scaled down.
constexpr int drawingFontPixels = 200;

QFont fontOfRun(const TextRun& run) {
    QFont font;
    font.setFamilies({"Helvetica", "Arial", "Liberation Sans", "sans-serif"});
    font.setStyleHint(QFont::SansSerif);
    font.setHintingPreference(QFont::PreferNoHinting);
    font.setPixelSize(qRound(drawingFontPixels * run.size()));
    font.setItalic(run.italic);
    return font;
}

void paintDrawnText(QPainter& painter, const DrawnText& text) {
    const auto advanceOf = [](const TextRun& run) {
        return QFontMetricsF(fontOfRun(run)).horizontalAdvance(toQt(run.text));
    };
    double width = 0;
    for (const TextRun& run : text.runs) width += advanceOf(run);
    double x = text.anchor == DrawnText::Anchor::Start    ? 0
               : text.anchor == DrawnText::Anchor::Middle ? -width / 2
                                                          : -width;
    painter.save();
    painter.setPen(Qt::black);
    painter.translate(text.at.x, text.at.y);
    if (text.upwards) painter.rotate(-90);
    painter.scale(Drawing::fontSize / drawingFontPixels, Drawing::fontSize / drawingFontPixels);
    for (const TextRun& run : text.runs) {
        painter.setFont(fontOfRun(run));
        painter.drawText(QPointF(x, run.drop() * drawingFontPixels), toQt(run.text));
        x += advanceOf(run);
    }
    painter.restore();
}

void paintDrawnShape(QPainter& painter, const DrawnShape& shape) {
    QColor colour(shape.colour);
    colour.setAlphaF(static_cast<float>(shape.opacity));
    QPolygonF points;
    for (const DrawnPoint& point : shape.points) points << QPointF(point.x, point.y);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    if (shape.kind == DrawnShape::Kind::Dot) {
        painter.drawEllipse(points.front(), shape.size, shape.size);
    } else if (shape.kind == DrawnShape::Kind::Area) {
        painter.drawPolygon(points);
    } else {
        QPen pen(colour, shape.size, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
        if (shape.kind == DrawnShape::Kind::DashedLine) pen.setDashPattern({2 / shape.size, 2 / shape.size});
        painter.setPen(pen);
        painter.drawPolyline(points);
    }
}

void paintDrawing(QPaintDevice& device, const Drawing& drawing, double dotsPerInch) {
    QPainter painter(&device);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.scale(dotsPerInch / pointsInAnInch, dotsPerInch / pointsInAnInch);
    for (const DrawnShape& shape : drawing.shapes) paintDrawnShape(painter, shape);
    for (const DrawnText& text : drawing.texts) paintDrawnText(painter, text);
}

}  // namespace

QImage toImage(const Drawing& drawing, double dotsPerInch) {
    QImage image((QSizeF(drawing.width, drawing.height) * dotsPerInch / pointsInAnInch).toSize(), QImage::Format_RGB32);
    image.fill(Qt::white);
    paintDrawing(image, drawing, dotsPerInch);
    return image;
}

QByteArray toPng(const Drawing& drawing, double dotsPerInch) {
    constexpr double mostPixels = 1e8;
    constexpr double inchesInAMetre = 1000 / 25.4;
    if (drawing.width * drawing.height * std::pow(dotsPerInch / pointsInAnInch, 2) > mostPixels)
        throw InputError("The image would have over 100 million pixels. Lower its size or its resolution.");
    QImage image = toImage(drawing, dotsPerInch);
    image.setDotsPerMeterX(qRound(dotsPerInch * inchesInAMetre));
    image.setDotsPerMeterY(image.dotsPerMeterX());
    QBuffer buffer;
    image.save(&buffer, "PNG");
    return buffer.data();
}

QByteArray toPdf(const Drawing& drawing) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setCreator("BlockFit " BLOCKFIT_VERSION);
    writer.setPageSize(QPageSize(QSizeF(drawing.width, drawing.height), QPageSize::Point, {}, QPageSize::ExactMatch));
    writer.setPageMargins({0, 0, 0, 0});
    paintDrawing(writer, drawing, writer.resolution());
    return buffer.data();
}

}  // namespace blockfit
