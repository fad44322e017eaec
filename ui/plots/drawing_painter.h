#pragma once

#include "core/view/plot/drawing.h"

#include <QFont>
#include <QPointF>
#include <QRectF>

class QPainter;

namespace blockfit {

[[nodiscard]] inline QPointF toQt(Point2 point) {
    return {point.x, point.y};
}
[[nodiscard]] inline QRectF toQt(const PageBox& box) {
    return {box.left, box.top, box.width(), box.height()};
}
[[nodiscard]] inline Point2 fromQt(QPointF point) {
    return {point.x(), point.y()};
}

/// In pixels of `font`, whose size must be given in pixels.
[[nodiscard]] double advanceOf(std::span<const TextRun> runs, const QFont& font);

/// All but the paper. `font` is scaled from its size in pixels to the drawing's. Any thread may call.
void paintDrawing(QPainter& painter, const Drawing& drawing, const QFont& font);

}  // namespace blockfit
