#include "ui/formula/type_box.h"

#include <QApplication>
#include <QFontMetricsF>
#include <QPainter>

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {
namespace {

// Proportions of the font size, close to TeX's.
constexpr double textAscent = 0.72;
constexpr double textDescent = 0.22;
constexpr double axisHeight = 0.26;  // of the minus sign, and so of fraction bars and the middle of brackets
constexpr double clearance = 0.14;

double ruleThickness(double em) {
    return std::max(0.9, 0.048 * em);
}

const QFont& mathFont(MathFace face, double em) {
    static std::map<std::pair<MathFace, int>, QFont> fonts;
    if (fonts.empty()) qAddPostRoutine([] { fonts.clear(); });  // a font must not outlive the application
    const int pixels = std::max(1, qRound(face == MathFace::Label ? 0.8 * em : em));
    const auto [entry, isNew] = fonts.try_emplace({face, pixels}, QApplication::font());
    QFont& font = entry->second;
    if (!isNew) return font;
    if (face != MathFace::Label) {
        font.setFamilies({"STIXGeneral", "STIX Two Text", "Cambria", "Times New Roman", "serif"});
        font.setStyleHint(QFont::Serif);
    }
    font.setItalic(face == MathFace::Italic);
    font.setPixelSize(pixels);
    font.setHintingPreference(QFont::PreferVerticalHinting);
    return font;
}

/// Measuring takes most of the time of typesetting, and a running search shows the same names over and over.
double advanceOf(const QString& text, const QFont& font) {
    constexpr std::size_t mostRemembered = 4096;
    static std::map<std::tuple<int, bool, QFont::StyleHint, QString>, double> advances;
    if (advances.size() > mostRemembered) advances.clear();
    const auto [entry, isNew] = advances.try_emplace({font.pixelSize(), font.italic(), font.styleHint(), text});
    if (isNew) entry->second = QFontMetricsF(font).horizontalAdvance(text);
    return entry->second;
}

TypeBox shapeBox(const QPainterPath& shape, double width, int node) {
    const QRectF bounds = shape.boundingRect();
    return {width, -bounds.top(), bounds.bottom(), {{.node = node, .bounds = bounds, .shape = shape}}};
}

QPainterPath strokeOf(const QPainterPath& line, double thickness) {
    QPainterPathStroker stroker;
    stroker.setWidth(thickness);
    stroker.setJoinStyle(Qt::RoundJoin);
    return stroker.createStroke(line);
}

void paintMarks(const TypeBox& box, QPainter& painter, QPointF topLeft, double fadeFrom, double fadeTo) {
    const QColor ink = painter.pen().color();
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(topLeft + QPointF(0, box.ascent));
    const double opacity = painter.opacity();
    for (const TypeBox::Mark& mark : box.marks) {
        if (mark.bounds.left() >= fadeTo) continue;
        const double faded = std::clamp((mark.bounds.left() - fadeFrom) / (fadeTo - fadeFrom), 0.0, 1.0);
        painter.setOpacity(opacity * (1 - faded) * (mark.faint ? 0.3 : 1));
        if (mark.text.isEmpty()) {
            painter.fillPath(mark.shape.translated(mark.origin), ink);
        } else {
            painter.setFont(mark.font);
            painter.drawText(mark.origin, mark.text);
        }
    }
    painter.restore();
}

}  // namespace

void TypeBox::place(const TypeBox& other, QPointF at) {
    for (Mark mark : other.marks) {
        mark.origin += at;
        mark.bounds.translate(at);
        marks.push_back(std::move(mark));
    }
    width = std::max(width, at.x() + other.width);
    ascent = std::max(ascent, other.ascent - at.y());
    descent = std::max(descent, other.descent + at.y());
}

TypeBox& TypeBox::append(const TypeBox& other, double gap) {
    place(other, {width + gap, 0});
    return *this;
}

void TypeBox::paint(QPainter& painter, QPointF topLeft) const {
    paintMarks(*this, painter, topLeft, width, width + 1);
}

void TypeBox::paintWithin(QPainter& painter, const QRectF& room, Qt::Alignment horizontal) const {
    constexpr double smallestReadable = 0.8;
    constexpr double fadeWidth = 50;
    constexpr double scales = 10;  // few, since the glyphs are drawn afresh for each
    if (marks.empty() || room.isEmpty()) return;
    const double fitting = std::min({1.0, room.height() / height(), std::max(smallestReadable, room.width() / width)});
    const double scale = std::max(1.0, std::floor(fitting * scales)) / scales;
    const double spare = room.width() - width * scale;
    const double indent = horizontal == Qt::AlignHCenter ? std::max(0.0, spare / 2) : 0;
    painter.save();
    painter.setClipRect(room.adjusted(-3, -3, 2, 3), Qt::IntersectClip);
    painter.translate(room.left() + indent, room.center().y() - height() * scale / 2);
    painter.scale(scale, scale);
    const double end = spare < -1 ? room.width() / scale : width + fadeWidth;
    paintMarks(*this, painter, {}, end - fadeWidth, end);
    painter.restore();
}

std::vector<QRectF> TypeBox::areaOf(int first, int last) const {
    std::map<int, QRectF> lines;
    for (const Mark& mark : marks)
        if (mark.node >= first && mark.node <= last) lines[mark.line] |= mark.bounds.translated(0, ascent);
    std::vector<QRectF> area;
    area.reserve(lines.size());
    for (const auto& [line, bounds] : lines) area.push_back(bounds);
    return area;
}

double scriptSize(double em) {
    return std::max(std::min(em, 9.0), 0.7 * em);
}

TypeBox textBox(const QString& text, MathFace face, double em, int node) {
    const QFont& font = mathFont(face, em);
    const double overhang = face == MathFace::Italic ? 0.04 * em : 0;
    const double width = advanceOf(text, font) + overhang;
    const QRectF bounds(0, -textAscent * em, width, (textAscent + textDescent) * em);
    return {width, textAscent * em, textDescent * em, {{.node = node, .bounds = bounds, .text = text, .font = font}}};
}

TypeBox fractionBox(const TypeBox& numerator, const TypeBox& denominator, double em, int node) {
    const double margin = 0.08 * em;
    const double width = std::max(numerator.width, denominator.width) + 4 * margin;
    const double axis = -axisHeight * em;
    QPainterPath bar;
    bar.addRect(margin, axis - ruleThickness(em) / 2, width - 2 * margin, ruleThickness(em));
    TypeBox box = shapeBox(bar, width, node);
    box.place(numerator, {(width - numerator.width) / 2, axis - clearance * em - numerator.descent});
    box.place(denominator, {(width - denominator.width) / 2, axis + clearance * em + denominator.ascent});
    return box;
}

TypeBox rootBox(const TypeBox& radicand, const QString& index, double em, int node) {
    const double top = -radicand.ascent - clearance * em;
    const double hook = radicand.descent - std::min(0.45 * radicand.height(), 0.7 * em);
    const double signWidth = 0.62 * em;
    QPainterPath line({0.04 * em, hook + 0.08 * em});
    line.lineTo(0.16 * em, hook);
    line.lineTo(0.34 * em, radicand.descent);
    line.lineTo(signWidth, top);
    line.lineTo(signWidth + radicand.width + 0.16 * em, top);
    TypeBox box = shapeBox(strokeOf(line, ruleThickness(em)), signWidth + radicand.width + 0.22 * em, node);
    box.place(radicand, {signWidth + 0.08 * em, 0});
    if (!index.isEmpty()) box.place(textBox(index, MathFace::Upright, 0.55 * em, node), {0.1 * em, hook - 0.12 * em});
    return box;
}

TypeBox fenceBox(Fence fence, const TypeBox& content, double em, int node) {
    const double axis = -axisHeight * em;
    const double reach = std::max(content.ascent + axis, content.descent - axis);
    if (fence != Fence::Bar && reach < 0.75 * em)
        return textBox(fence == Fence::Open ? "(" : ")", MathFace::Upright, em, node);
    QPainterPath shape;
    if (fence == Fence::Bar) {
        shape.addRect(0.13 * em, -content.ascent, ruleThickness(em), content.height());
        return shapeBox(shape, 0.3 * em, node);
    }
    const double width = std::min(0.3 * em + 0.12 * reach, 0.6 * em);
    const auto x = [&](double fromOutside) { return fence == Fence::Open ? fromOutside : width - fromOutside; };
    const double tip = width - 0.05 * em;
    const double top = -content.ascent;
    const double bottom = content.descent;
    const double quarter = content.height() / 4;
    const double outer = -0.02 * em;
    const double inner = 0.08 * em;
    shape.moveTo(x(tip), top);
    shape.cubicTo(x(outer), top + quarter, x(outer), bottom - quarter, x(tip), bottom);
    shape.lineTo(x(tip + 0.03 * em), bottom);
    shape.cubicTo(x(inner), bottom - quarter, x(inner), top + quarter, x(tip + 0.03 * em), top);
    return shapeBox(shape, width, node);
}

TypeBox withSuperscript(TypeBox base, const TypeBox& script, double em) {
    const double rise = std::max({0.4 * em, base.ascent - 0.4 * em, script.descent + 0.2 * em});
    base.place(script, {base.width + 0.02 * em, -rise});
    return base;
}

TypeBox withSubscript(TypeBox base, const TypeBox& script, double em) {
    base.place(script, {base.width - 0.03 * em, 0.18 * em});
    return base;
}

TypeBox outlined(const TypeBox& content, double em, int node) {
    const double padding = 0.22 * em;
    QPainterPath outline;
    outline.addRoundedRect(
        QRectF(0, -content.ascent - 0.06 * em, content.width + 2 * padding, content.height() + 0.1 * em), padding,
        padding);
    TypeBox box = shapeBox(strokeOf(outline, 1), content.width + 2 * padding, node);
    box.marks.front().faint = true;
    box.place(content, {padding, 0});
    return box;
}

}  // namespace blockfit
