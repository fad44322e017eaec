#pragma once

#include "core/view/plot/drawing.h"

#include <QByteArray>
#include <QFont>
#include <QImage>

namespace blockfit {

// A drawing through Qt's painter. Any thread may call.

[[nodiscard]] QFont printFont();
/// `scale` is in pixels for each unit of the drawing.
[[nodiscard]] QImage toImage(const Drawing& drawing, double scale, const QFont& font = printFont());
[[nodiscard]] QByteArray toPng(const QImage& image);
/// Of a drawing in points, so that the file knows its size on paper. Throws InputError if it would be too large to
/// hold.
[[nodiscard]] QByteArray toPng(const Drawing& drawing, double dotsPerInch);
/// One page of the drawing's size, with its fonts embedded.
[[nodiscard]] QByteArray toPdf(const Drawing& drawing);

}  // namespace blockfit
