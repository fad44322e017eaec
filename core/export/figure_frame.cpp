#include "core/export/figure_frame.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

FigureScale::FigureScale(const CurveAxis& axis, const Variable* variable, double from, double to)
    : m_stretch{axis.logarithmic ? std::log10(axis.low) : axis.low,
                axis.logarithmic ? std::log10(axis.high) : axis.high, axis.logarithmic, false, variable},
      m_from(from), m_to(to) {
    constexpr double marginPoints = 5;
    constexpr double finest = 1e-12;  // of the values' size: any finer, and ticks would coincide
    const double size = std::max(std::abs(m_stretch.low), std::abs(m_stretch.high));
    const double span = m_stretch.high - m_stretch.low;
    double margin =
        span > finest * size ? span * marginPoints / std::max(1.0, std::abs(to - from) - 2 * marginPoints) : size / 10;
    if (!std::isnormal(margin)) margin = 1;
    m_stretch.low -= margin;
    m_stretch.high += margin;
}

double FigureScale::atPlace(double place) const {
    constexpr double farOff = 1e6;
    const double share = (place - m_stretch.low) / (m_stretch.high - m_stretch.low);
    return m_from + (m_to - m_from) * std::clamp(share, -farOff, farOff);
}

double FigureScale::at(double value) const {
    return atPlace(m_stretch.logarithmic ? std::log10(std::max(value, 0.0)) : value);
}

std::vector<FigureScale::Tick> FigureScale::ticks(double spacing) const {
    constexpr double fewestWanted = 2.6;
    std::vector<Tick> ticks;
    for (const AxisTick& tick : ticksOver(m_stretch, std::max(fewestWanted, std::abs(m_to - m_from) / spacing)))
        ticks.push_back({atPlace(tick.place), numberRuns(tick.label)});
    return ticks;
}

std::vector<double> FigureScale::minorTicks() const {
    constexpr double narrowestDecade = 20;  // points
    std::vector<double> ticks;
    if (!m_stretch.logarithmic || std::abs(m_to - m_from) < narrowestDecade * (m_stretch.high - m_stretch.low))
        return ticks;
    for (auto decade = static_cast<int>(std::floor(m_stretch.low)); decade < m_stretch.high; ++decade)
        for (int times = 1; times < 10; ++times)
            if (const double place = decade + std::log10(times); place > m_stretch.low && place < m_stretch.high)
                ticks.push_back(atPlace(place));
    return ticks;
}

double FigureFrame::within(double height) const {
    return std::clamp(height, y.to(), y.from());
}

void FigureFrame::drawAxes(Drawing& drawing, bool numbersAcross, bool numbersUp) const {
    constexpr double tickSpacingAcross = 36;
    constexpr double tickLength = 2.5;
    constexpr double em = Drawing::fontSize;
    const auto line = [&](std::vector<DrawnPoint> points) {
        drawing.shapes.push_back({DrawnShape::Kind::Line, std::move(points), 0, 0.5});
    };
    line({{x.from(), y.to()}, {x.from(), y.from()}, {x.to(), y.from()}, {x.to(), y.to()}, {x.from(), y.to()}});
    for (const double at : x.minorTicks()) line({{at, y.from()}, {at, y.from() - tickLength / 2}});
    for (const double at : y.minorTicks()) line({{x.from(), at}, {x.from() + tickLength / 2, at}});
    double freeFrom = 0;
    for (FigureScale::Tick& tick : x.ticks(tickSpacingAcross)) {
        line({{tick.at, y.from()}, {tick.at, y.from() - tickLength}});
        const double half = runsWidth(tick.label) / 2;
        if (!numbersAcross || tick.at - half < freeFrom || tick.at + half > x.to() + 2 * labelGap) continue;
        freeFrom = tick.at + half + labelGap;
        drawing.texts.push_back({{tick.at, y.from() + 1.25 * em}, std::move(tick.label), DrawnText::Anchor::Middle});
    }
    for (FigureScale::Tick& tick : y.ticks(tickSpacingUp)) {
        line({{x.from(), tick.at}, {x.from() + tickLength, tick.at}});
        if (numbersUp)
            drawing.texts.push_back(
                {{x.from() - labelGap, tick.at + 0.35 * em}, std::move(tick.label), DrawnText::Anchor::End});
    }
}

void FigureFrame::drawCurve(Drawing& drawing, std::span<const double> xs, std::span<const double> ys,
                            std::uint32_t colour) const {
    bool joined = false;
    for (std::size_t i = 1; i < xs.size(); ++i) {
        const DrawnPoint start{x.at(xs[i - 1]), y.at(ys[i - 1])};
        const DrawnPoint end{x.at(xs[i]), y.at(ys[i])};
        const auto isInside = [&](DrawnPoint point) { return within(point.y) == point.y; };
        // With both ends outside, it either misses the frame or jumps over a pole.
        if (std::isnan(start.y + end.y) || (!isInside(start) && !isInside(end))) {
            joined = false;
            continue;
        }
        const auto cut = [&](DrawnPoint point) {
            const double height = within(point.y);
            return isInside(point)
                       ? point
                       : DrawnPoint{std::lerp(start.x, end.x, (height - start.y) / (end.y - start.y)), height};
        };
        if (!joined) drawing.shapes.push_back({DrawnShape::Kind::Line, {cut(start)}, colour, 1});
        drawing.shapes.back().points.push_back(cut(end));
        joined = isInside(end);
    }
}

void FigureFrame::drawBand(Drawing& drawing, std::span<const double> xs, const Bounds& band,
                           std::uint32_t colour) const {
    for (std::size_t first = 0; first < band.lower.size(); ++first) {
        DrawnShape area{.kind = DrawnShape::Kind::Area, .colour = colour, .opacity = 0.18};
        std::size_t end = first;
        for (; end < xs.size() && !std::isnan(band.lower[end] + band.upper[end]); ++end)
            area.points.push_back({x.at(xs[end]), within(y.at(band.lower[end]))});
        for (std::size_t i = end; i-- > first;) area.points.push_back({x.at(xs[i]), within(y.at(band.upper[i]))});
        if (!area.points.empty()) drawing.shapes.push_back(std::move(area));
        first = end;
    }
}

}  // namespace blockfit
