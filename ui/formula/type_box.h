#pragma once

#include <QFont>
#include <QPainterPath>

#include <vector>

class QPainter;

namespace blockfit {

/// A piece of typeset mathematics. Its origin is the left end of its baseline, and y grows downwards.
struct TypeBox {
    /// A run of text, or a filled shape.
    struct Mark {
        int node = -1;  ///< The expression node that it belongs to, if any.
        int line = 0;
        QPointF origin;
        QRectF bounds;  ///< In the box, like `origin`.
        QString text;
        QFont font;
        QPainterPath shape;  ///< From `origin`.
        bool faint = false;
    };

    double width = 0;
    double ascent = 0;
    double descent = 0;
    std::vector<Mark> marks;

    [[nodiscard]] double height() const { return ascent + descent; }
    [[nodiscard]] QSizeF size() const { return {width, height()}; }

    /// Copies `other` in with its origin at `at`, and grows to hold it.
    void place(const TypeBox& other, QPointF at);
    /// Places `other` at the right end, `gap` further on.
    TypeBox& append(const TypeBox& other, double gap = 0);

    /// In the painter's pen colour.
    void paint(QPainter& painter, QPointF topLeft) const;
    /// Centred vertically in `room`, and shrunk to fit it. What would be too small to read fades out at the right.
    void paintWithin(QPainter& painter, const QRectF& room, Qt::Alignment horizontal = Qt::AlignLeft) const;

    /// The area of the nodes from `first` to `last`, from the top left corner: a rectangle for each line they are on.
    [[nodiscard]] std::vector<QRectF> areaOf(int first, int last) const;
};

// The elements of mathematical notation. `em` is the font size in pixels.

enum class MathFace { Upright, Italic, Label };
enum class Fence { Open, Close, Bar };

[[nodiscard]] TypeBox textBox(const QString& text, MathFace face, double em, int node = -1);
[[nodiscard]] TypeBox fractionBox(const TypeBox& numerator, const TypeBox& denominator, double em, int node);
[[nodiscard]] TypeBox rootBox(const TypeBox& radicand, const QString& index, double em, int node);
/// One side of a pair of brackets, as tall as `content`.
[[nodiscard]] TypeBox fenceBox(Fence fence, const TypeBox& content, double em, int node);
[[nodiscard]] TypeBox withSuperscript(TypeBox base, const TypeBox& script, double em);
[[nodiscard]] TypeBox withSubscript(TypeBox base, const TypeBox& script, double em);
/// With a faint outline, which makes one symbol of a name that has spaces or signs in it.
[[nodiscard]] TypeBox outlined(const TypeBox& content, double em, int node);
[[nodiscard]] double scriptSize(double em);

}  // namespace blockfit
