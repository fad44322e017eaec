#pragma once

#include "core/export/drawing.h"

#include <QByteArray>
#include <QImage>

namespace blockfit {

// A drawing through Qt's painter. Any thread may call.

/// On white.
[[nodiscard]] QImage toImage(const Drawing& drawing, double dotsPerInch);
/// The bytes of a file, which knows its size on paper. Throws InputError if it would be too large to hold.
[[nodiscard]] QByteArray toPng(const Drawing& drawing, double dotsPerInch);
/// One page of the drawing's size, with its fonts embedded.
[[nodiscard]] QByteArray toPdf(const Drawing& drawing);

}  // namespace blockfit
