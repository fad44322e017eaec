#include "ui/plots/drawing_files.h"

#include "core/base/input_error.h"
#include "ui/plots/drawing_painter.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>

#include <cmath>

namespace blockfit {
namespace {

constexpr double pointsInAnInch = 72;

void paintScaled(QPaintDevice& device, const Drawing& drawing, double scale, const QFont& font) {
    QPainter painter(&device);
    painter.scale(scale, scale);
    paintDrawing(painter, drawing, font);
}

}  // namespace

QFont printFont() {
    QFont font;
    font.setFamilies({"Helvetica", "Arial", "Liberation Sans", "sans-serif"});
    font.setStyleHint(QFont::SansSerif);
    font.setHintingPreference(QFont::PreferNoHinting);
    font.setPixelSize(200);  // fonts have whole sizes, so text is set large and scaled down
    return font;
}

QImage toImage(const Drawing& drawing, double scale, const QFont& font) {
    QImage image((QSizeF(drawing.width, drawing.height) * scale).toSize(), QImage::Format_RGB32);
    image.fill(QColor(drawing.paper));
    paintScaled(image, drawing, scale, font);
    return image;
}

QByteArray toPng(const QImage& image) {
    QBuffer buffer;
    image.save(&buffer, "PNG");
    return buffer.data();
}

QByteArray toPng(const Drawing& drawing, double dotsPerInch) {
    constexpr double mostPixels = 1e8;
    constexpr double inchesInAMetre = 1000 / 25.4;
    if (drawing.width * drawing.height * std::pow(dotsPerInch / pointsInAnInch, 2) > mostPixels)
        throw InputError("The image would have over 100 million pixels. Lower its size or its resolution.");
    QImage image = toImage(drawing, dotsPerInch / pointsInAnInch);
    image.setDotsPerMeterX(qRound(dotsPerInch * inchesInAMetre));
    image.setDotsPerMeterY(image.dotsPerMeterX());
    return toPng(image);
}

QByteArray toPdf(const Drawing& drawing) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setCreator("BlockFit " BLOCKFIT_VERSION);
    writer.setPageSize(QPageSize(QSizeF(drawing.width, drawing.height), QPageSize::Point, {}, QPageSize::ExactMatch));
    writer.setPageMargins({0, 0, 0, 0});
    paintScaled(writer, drawing, writer.resolution() / pointsInAnInch, printFont());
    return buffer.data();
}

}  // namespace blockfit
