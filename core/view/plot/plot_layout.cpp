#include "core/view/plot/plot_layout.h"

#include "core/view/axis.h"
#include "core/view/plot/series_layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

using TextAnchor = DrawnText::Anchor;

constexpr double colourBarWidth = 10;

std::vector<PlotScale::Tick> ticksAlong(const PlotScale& scale, double length, double spacing) {
    constexpr double fewestWanted = 2.6;
    return scale.ticks(std::max(fewestWanted, length / spacing));
}

std::vector<TextRun> tickRuns(const PlotScale::Tick& tick, const PlotStyle& style) {
    return style.forPrint ? numberRuns(tick.label) : std::vector<TextRun>{{tick.label}};
}

std::vector<TextRun> titleRuns(const PlotAxis& axis, double room, const PlotStyle& style) {
    return style.forPrint ? labelRuns(axis.title) : std::vector{style.font.elided({axis.title}, room)};
}

TextRun colourBarLabel(double value) {
    return {tickNumber(value, 3)};
}

struct AxesLayout {
    Drawing& drawing;
    const PlotFrame& frame;
    const PlotStyle& style;
    const PageBox& area = frame.area;
    std::vector<PlotScale::Tick> across = ticksAlong(frame.x, area.width(), style.tickSpacing.x);
    std::vector<PlotScale::Tick> up = ticksAlong(frame.y, area.height(), style.tickSpacing.y);

    [[nodiscard]] double xAt(double share) const { return frame.positionAt({share, 0}).x; }
    [[nodiscard]] double yAt(double share) const { return frame.positionAt({0, share}).y; }

    void rule(Point2 from, Point2 to, Rgb colour) const {
        drawing.shapes.push_back({DrawnShape::Kind::Line, {from, to}, {colour}, style.hairline});
    }

    void addGrid() const {
        const auto midPixel = [](double position) { return std::round(position) + 0.5; };  // keeps a line sharp
        for (const PlotScale::Tick& tick : across) {
            const double x = midPixel(xAt(tick.share));
            rule({x, area.top}, {x, area.bottom}, style.palette.grid);
        }
        for (const PlotScale::Tick& tick : up) {
            const double y = midPixel(yAt(tick.share));
            rule({area.left, y}, {area.right, y}, style.palette.grid);
        }
    }

    void addBoxAndTicks() const {
        constexpr double tickLength = 2.5;  // points
        constexpr double narrowestDecade = 20;
        const Rgb colour = style.palette.axis;
        rule({area.left, area.top}, {area.right, area.top}, colour);
        for (const double x : {area.left, area.right}) rule({x, area.top}, {x, area.bottom}, colour);
        const auto tickAcross = [&](double share, double length) {
            rule({xAt(share), area.bottom}, {xAt(share), area.bottom - length}, colour);
        };
        const auto tickUp = [&](double share, double length) {
            rule({area.left, yAt(share)}, {area.left + length, yAt(share)}, colour);
        };
        for (const PlotScale::Tick& tick : across) tickAcross(tick.share, tickLength);
        for (const PlotScale::Tick& tick : up) tickUp(tick.share, tickLength);
        for (const double share : frame.x.minorTicks(area.width() / narrowestDecade)) tickAcross(share, tickLength / 2);
        for (const double share : frame.y.minorTicks(area.height() / narrowestDecade)) tickUp(share, tickLength / 2);
    }

    /// A label that would run into the one before is left out.
    void addLabelsAcross(const PlotAxis& axis) const {
        const double baseline = area.bottom + style.labelGap + style.font.ascent;
        const double rightmost = area.right + style.edge + style.labelGap;
        double freeFrom = 0;
        for (const PlotScale::Tick& tick : across) {
            std::vector<TextRun> runs = tickRuns(tick, style);
            const double half = style.font.width(runs) / 2;
            const double x = std::min(xAt(tick.share), rightmost - half);
            if (x - half < freeFrom) continue;
            freeFrom = x + half + style.labelGap;
            drawing.texts.push_back({{x, baseline}, std::move(runs), style.palette.label, TextAnchor::Middle});
        }
        drawing.texts.push_back({{area.centre().x, baseline + 1.1 * style.font.lineHeight},
                                 titleRuns(axis, area.width(), style),
                                 style.palette.label,
                                 TextAnchor::Middle});
    }

    void addLabelsUp(const PlotAxis& axis) const {
        const PlotFont& font = style.font;
        for (const PlotScale::Tick& tick : up)
            drawing.texts.push_back({{area.left - style.labelGap, font.baselineAbout(yAt(tick.share))},
                                     tickRuns(tick, style),
                                     style.palette.label,
                                     TextAnchor::End});
        drawing.texts.push_back({{font.baselineAbout(font.lineHeight), area.centre().y},
                                 titleRuns(axis, area.height() + 2 * font.lineHeight, style),
                                 style.palette.label,
                                 TextAnchor::Middle,
                                 true});
    }

    void addColourBar(PlotRange scale) const {
        constexpr int steps = 48;
        std::vector<double> ramp(steps);
        std::iota(ramp.begin(), ramp.end(), 0.0);
        const double left = area.right + 2 * style.labelGap;
        const PageBox bar{left, area.top, left + colourBarWidth, area.bottom};
        drawing.images.push_back(heatImage(ramp, 1, {0, steps - 1}, bar, bar));
        const auto label = [&](double value, double top) {
            drawing.texts.push_back(
                {{bar.right + style.labelGap, top + style.font.ascent}, {colourBarLabel(value)}, style.palette.label});
        };
        label(scale.high, bar.top);
        label(scale.low, bar.bottom - style.font.lineHeight);
    }
};

}  // namespace

Drawing blankPage(Point2 size, const PlotStyle& style) {
    return {size.x, size.y, style.font.size, style.palette.paper};
}

PlotFrame frameOn(Point2 pageSize, const PlotContent& content, const PlotScale& x, const PlotScale& y,
                  const PlotStyle& style) {
    const PlotFont& font = style.font;
    const double line = font.lineHeight;
    PageBox area{0, std::floor(line / 2), pageSize.x - style.edge - style.labelGap, pageSize.y};
    switch (content.stacking) {
    case Stacking::Upper: area.bottom -= area.top; break;
    case Stacking::Lower: area.bottom -= 2 * (line + style.labelGap); break;
    case Stacking::Alone:
        Drawing trial = blankPage(pageSize, style);
        area.top = style.edge + 2 * line + std::max(line, drawLegend(trial, content.series, {style.edge, 0}, style));
        area.bottom -= 2 * line + style.edge + style.labelGap;
    }
    const double labels = std::max(font.width({"0.01"}), widestTickLabel(y, area.height(), style));
    area.left = std::round(style.edge + line + labels + style.labelGap);
    if (content.heatMap)
        area.right -= colourBarWidth + 2 * style.labelGap +
                      std::round(std::max(font.width(colourBarLabel(content.heatMap->scale.low)),
                                          font.width(colourBarLabel(content.heatMap->scale.high))));
    return {area, x, y};
}

Drawing drawPlot(Point2 pageSize, const PlotContent& content, const PlotFrame& frame, const PlotStyle& style,
                 const std::string& heading) {
    constexpr double menuRoom = 40;
    Drawing drawing = blankPage(pageSize, style);
    const bool alone = content.stacking == Stacking::Alone;
    if (alone && !heading.empty()) {
        const TextRun run = style.font.elided({.text = heading, .heading = true}, pageSize.x - style.edge - menuRoom);
        drawing.texts.push_back(
            {{style.edge, 0.75 * style.edge + run.size() * style.font.ascent}, {run}, style.palette.text});
    }
    drawing.description = content.description();
    if (content.isEmpty()) return drawing;
    if (alone) drawLegend(drawing, content.series, {style.edge, style.edge + 1.5 * style.font.lineHeight}, style);
    drawPanel(drawing, content, frame, style);
    return drawing;
}

void drawPanel(Drawing& drawing, const PlotContent& content, const PlotFrame& frame, const PlotStyle& style,
               bool labelledUp) {
    const AxesLayout axes{drawing, frame, style};
    if (content.heatMap)
        axes.addColourBar(content.heatMap->scale);
    else if (!style.forPrint)
        axes.addGrid();
    drawSeries(drawing, content, frame, style);
    axes.rule(frame.positionAt({0, 0}), frame.positionAt({1, 0}), style.palette.axis);
    if (style.forPrint) axes.addBoxAndTicks();
    if (content.stacking != Stacking::Upper) axes.addLabelsAcross(content.x);
    if (labelledUp) axes.addLabelsUp(content.y);
}

double widestTickLabel(const PlotScale& scale, double height, const PlotStyle& style) {
    double widest = 0;
    for (const PlotScale::Tick& tick : ticksAlong(scale, height, style.tickSpacing.y))
        widest = std::max(widest, style.font.width(tickRuns(tick, style)));
    return widest;
}

double drawLegend(Drawing& drawing, std::span<const PlotSeries> series, Point2 corner, const PlotStyle& style,
                  const std::string& title) {
    const PlotFont& font = style.font;
    const double right = drawing.width - style.edge;
    Point2 next = corner;
    // Returns the middle of the room for the key.
    const auto write = [&](const std::string& name, double keyWidth, Rgb colour) {
        const TextRun run = font.elided({name}, right - corner.x - keyWidth, PlotFont::Ellipsis::InMiddle);
        const double width = keyWidth + font.width(run);
        if (next.x > corner.x && next.x + width > right) next = {corner.x, next.y + font.lineHeight};
        drawing.texts.push_back({next + Point2{keyWidth, font.ascent}, {run}, colour});
        const Point2 key = next + Point2{0.35 * keyWidth, font.lineHeight / 2};
        next.x += width + font.size;
        return key;
    };
    if (!title.empty()) write(title, 0, style.palette.label);
    for (const PlotSeries& each : series)
        if (each.inLegend && !each.name.empty() && !each.points.empty())
            drawKey(drawing, each,
                    write(each.name, style.keyWidth, each.strong ? style.palette.text : style.palette.label), style);
    return next == corner ? 0 : next.y + font.lineHeight - corner.y;
}

}  // namespace blockfit
