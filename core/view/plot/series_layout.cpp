#include "core/view/plot/series_layout.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

namespace blockfit {
namespace {

using ShapeKind = DrawnShape::Kind;

Rgb heatColourOf(double value, PlotRange scale) {
    return heatColour(scale.high > scale.low ? (value - scale.low) / (scale.high - scale.low) : 0.5);
}

/// `turn` is the share of a full turn from the top to the first corner.
std::vector<Point2> regularPolygon(Point2 centre, double radius, int corners, double turn = 0) {
    std::vector<Point2> points;
    points.reserve(corners);
    for (int corner = 0; corner < corners; ++corner) {
        const double angle = 2 * std::numbers::pi * (turn + static_cast<double>(corner) / corners);
        points.push_back(centre + radius * Point2{std::sin(angle), -std::cos(angle)});
    }
    return points;
}

DrawnShape markOf(const PlotSeries& series, Point2 at, double radius, Ink ink, const PlotStyle& style) {
    if (series.style == SeriesStyle::Crosses) {
        const Point2 rising{style.crossArm, -style.crossArm};
        const Point2 falling{style.crossArm, style.crossArm};
        return {ShapeKind::Line,
                {at - rising, at + rising, at, at - falling, at + falling},
                {style.palette.outlier},
                style.crossLine};
    }
    if (series.style == SeriesStyle::Ring) {
        constexpr int corners = 32;
        DrawnShape ring{ShapeKind::Line, regularPolygon(at, radius, corners), ink, 1.6};
        ring.points.push_back(ring.points.front());
        return ring;
    }
    if (series.style == SeriesStyle::Diamonds) return {ShapeKind::Area, regularPolygon(at, 1.4 * radius, 4), ink};
    // Circle, square, diamond and pentagon.
    constexpr std::array<std::pair<int, double>, 4> cornersAndTurn = {{{0, 0}, {4, 0.125}, {4, 0}, {5, 0}}};
    const auto [corners, turn] = cornersAndTurn[style.forPrint && series.groups > 0 ? series.colour % 4 : 0];
    if (corners == 0) return {ShapeKind::Dot, {at}, ink, radius};
    return {ShapeKind::Area, regularPolygon(at, 1.25 * radius, corners, turn), ink};
}

/// Liang–Barsky clipping: the shares of the way from `from` to `to` between which the segment is in the box.
std::optional<PlotRange> partWithin(const PageBox& box, Point2 from, Point2 to) {
    const Point2 step = to - from;
    if (std::isnan(step.x + step.y)) return {};
    PlotRange part;
    for (const auto& [outwards, room] : {std::pair{-step.x, from.x - box.left},
                                         {step.x, box.right - from.x},
                                         {-step.y, from.y - box.top},
                                         {step.y, box.bottom - from.y}}) {
        if (outwards == 0 && room < 0) return {};
        if (outwards < 0) part.low = std::max(part.low, room / outwards);
        if (outwards > 0) part.high = std::min(part.high, room / outwards);
    }
    return part.low <= part.high ? std::optional(part) : std::nullopt;
}

class SeriesLayout {
public:
    SeriesLayout(Drawing& drawing, const PlotContent& content, const PlotFrame& frame, const PlotStyle& style)
        : m_shapes(drawing.shapes), m_content(content), m_frame(frame), m_style(style), m_rowMark(style.sparseRow) {
        std::size_t rows = 0;
        for (const PlotSeries& series : content.series) rows += series.showsRows() ? series.points.size() : 0;
        if (rows <= style.crowd) return;
        m_rowMark = style.crowdedRow;
        if (content.stacking != Stacking::Alone) m_rowMark.radius = style.stackedCrowdedRadius;
    }

    void addBand(const PlotSeries& series) {
        DrawnShape& band = m_shapes.emplace_back(DrawnShape{ShapeKind::Area, {}, m_style.palette.inkOf(series)});
        for (const Point2& point : series.points)
            band.points.push_back(m_frame.area.clamped(m_frame.positionOf(point)));
    }

    void addLine(const PlotSeries& series) {
        const DrawnShape pen{series.style == SeriesStyle::Guide ? ShapeKind::DashedLine : ShapeKind::Line,
                             {},
                             m_style.palette.inkOf(series),
                             widthOf(series)};
        // Once zoomed, a smooth curve may cross the whole frame in one step too.
        const bool breaksAtPoles = series.style == SeriesStyle::Line && !m_frame.x.isZoomed();
        const std::vector<Point2> path = pathOf(series);
        bool joined = false;
        for (std::size_t i = 1; i < path.size(); ++i) {
            const Point2 from = path[i - 1];
            const Point2 to = path[i];
            const bool pole = breaksAtPoles && std::min(from.y, to.y) < m_frame.area.top &&
                              std::max(from.y, to.y) > m_frame.area.bottom;
            const std::optional<PlotRange> part = pole ? std::nullopt : partWithin(m_frame.area, from, to);
            if (part) {
                if (!joined) m_shapes.emplace_back(pen).points.push_back(from + part->low * (to - from));
                m_shapes.back().points.push_back(from + part->high * (to - from));
            }
            joined = part && part->high == 1;
        }
    }

    void addMarks(const PlotSeries& series) {
        Ink ink = m_style.palette.inkOf(series);
        if (series.showsRows()) ink.opacity = m_rowMark.opacity;
        const double radius = series.showsRows()                     ? m_rowMark.radius
                              : series.style == SeriesStyle::Markers ? 4.5
                              : series.style == SeriesStyle::Ring    ? 8
                                                                     : 3;
        const std::size_t first =
            series.style == SeriesStyle::Steps && !series.points.empty() ? series.points.size() - 1 : 0;
        for (std::size_t i = first; i < series.points.size(); ++i) {
            const Point2 at = m_frame.positionOf(series, i);
            if (!m_frame.area.contains(at, m_style.hairline)) continue;
            if (const double beyond = series.pinned ? m_frame.positionOf(series.points[i]).y - at.y : 0; beyond != 0) {
                addPointer(at, beyond);
            } else if (series.shades.empty() || !m_content.heatMap) {
                if (!series.bars.empty() && series.bars[i] > 0) addErrorBar(series.points[i], series.bars[i], ink);
                m_shapes.push_back(markOf(series, at, radius, ink, m_style));
            } else {
                // A halo sets it off from the heat map, whose colour it has if the model is right.
                m_shapes.push_back(markOf(series, at, 3.5, {0xffffff, 0.6}, m_style));
                m_shapes.push_back(
                    markOf(series, at, 2.6, {heatColourOf(series.shades[i], m_content.heatMap->scale)}, m_style));
            }
            if (!series.tips.empty()) m_shapes.back().tip = series.tips[i];
        }
    }

private:
    [[nodiscard]] double widthOf(const PlotSeries& series) const {
        if (series.style == SeriesStyle::Guide) return m_style.hairline;
        if (series.strong) return m_style.strongLine;
        const bool oneOfMany =
            series.style == SeriesStyle::Steps ? series.colour >= 0 : series.faint || series.groups > seriesColourCount;
        return oneOfMany ? m_style.thinLine : m_style.line;
    }

    /// The corners of a line on the page, before clipping.
    [[nodiscard]] std::vector<Point2> pathOf(const PlotSeries& series) const {
        if (series.style == SeriesStyle::Guide) {
            const Point2 start = series.points[0];
            const Point2 step = series.points[1] - start;
            const auto at = [&](double x) {
                return m_frame.positionOf({x, start.y + (x - start.x) * step.y / step.x});
            };
            return {at(m_frame.x.valueAt(0)), at(m_frame.x.valueAt(1))};
        }
        std::vector<Point2> path;
        for (const Point2& point : series.points) {
            const Point2 at = m_frame.positionOf(point);
            if (series.style == SeriesStyle::Steps && !path.empty()) path.push_back({at.x, path.back().y});
            path.push_back(at);
        }
        return path;
    }

    /// A triangle on the frame's edge, towards a point that lies beyond it.
    void addPointer(Point2 tip, double beyond) {
        const double half = 1.1 * m_style.crossArm;
        const double back = std::copysign(1.9 * m_style.crossArm, -beyond);
        m_shapes.push_back(
            {ShapeKind::Area, {tip, tip + Point2{half, back}, tip + Point2{-half, back}}, {m_style.palette.outlier}});
    }

    void addErrorBar(Point2 point, double bar, Ink ink) {
        const auto end = [&](double y) { return m_frame.area.clamped(m_frame.positionOf({point.x, y})); };
        m_shapes.push_back({ShapeKind::Line, {end(point.y - bar), end(point.y + bar)}, ink, m_style.hairline});
    }

    std::vector<DrawnShape>& m_shapes;
    const PlotContent& m_content;
    const PlotFrame& m_frame;
    const PlotStyle& m_style;
    PlotStyle::RowMark m_rowMark;
};

}  // namespace

void drawSeries(Drawing& drawing, const PlotContent& content, const PlotFrame& frame, const PlotStyle& style) {
    if (content.heatMap) {
        const FactorGrid& grid = content.heatMap->grid;
        const Point2 first = frame.positionOf({grid.xs.front(), grid.ys.front()});
        const Point2 last = frame.positionOf({grid.xs.back(), grid.ys.back()});
        drawing.images.push_back(heatImage(grid.values, grid.xs.size(), content.heatMap->scale,
                                           {first.x, last.y, last.x, first.y}, frame.area));
    }
    using enum SeriesStyle;
    SeriesLayout layout(drawing, content, frame, style);
    for (const PlotSeries& series : content.series)
        if (series.style == Band) layout.addBand(series);
    for (const PlotSeries& series : content.series)
        if (series.showsRows()) layout.addMarks(series);
    for (const PlotSeries& series : content.series)
        if (series.style == Line || series.style == Steps || series.style == Guide) layout.addLine(series);
    for (const PlotSeries& series : content.series)
        if (series.style == Steps || series.style == Markers || series.style == Ring) layout.addMarks(series);
}

void drawKey(Drawing& drawing, const PlotSeries& series, Point2 at, const PlotStyle& style) {
    const Ink ink = series.shades.empty() ? style.palette.inkOf(series) : Ink{style.palette.muted};
    const Point2 half{1.4 * style.keyRadius, 0};
    if (series.style == SeriesStyle::Line || series.style == SeriesStyle::Steps)
        drawing.shapes.push_back({ShapeKind::Line, {at - half, at + half}, ink, style.strongLine});
    else
        drawing.shapes.push_back(markOf(series, at, style.keyRadius, ink, style));
}

DrawnImage heatImage(std::span<const double> values, std::size_t columns, PlotRange scale, PageBox box, PageBox clip) {
    constexpr std::uint32_t opaque = 0xff000000;
    DrawnImage image{box, clip, columns};
    for (std::size_t row = values.size() / columns; row-- > 0;)
        for (const double value : values.subspan(row * columns, columns))
            image.pixels.push_back(std::isnan(value) ? 0 : opaque | heatColourOf(value, scale));
    return image;
}

}  // namespace blockfit
