#include "core/view/plot/plot_scale.h"

#include "core/view/axis.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr double narrowest = 1e-12;  // of the values' size
constexpr double largestPlace = 1e300;

bool isTooNarrow(PlotRange places) {
    return !(places.high - places.low > narrowest * std::max(std::abs(places.low), std::abs(places.high)) + 1e-300);
}

}  // namespace

PlotAxis axisOf(const Variable& variable) {
    return {.title = axisTitle(variable), .variable = std::make_shared<const Variable>(variable)};
}

PlotScale::PlotScale(const PlotContent& content, double Point2::*coordinate, double margin) {
    const PlotAxis& axis = coordinate == &Point2::x ? content.x : content.y;
    m_logarithmic = axis.logarithmic;
    m_whole = axis.whole;
    m_variable = axis.variable;

    PlotRange places{largestPlace, -largestPlace};
    const auto include = [&](double value) {
        const double place = placeOf(value);
        if (std::abs(place) < largestPlace) places = {std::min(places.low, place), std::max(places.high, place)};
    };
    if (axis.range) {
        if (axis.range->low > 0) m_zero = std::min(m_zero, 1e-6 * axis.range->low);
        include(axis.range->low);
        include(axis.range->high);
    } else {
        for (const PlotSeries& series : content.series)
            if (series.style != SeriesStyle::Guide)
                for (const Point2& point : series.points) include(point.*coordinate);
    }
    if (places.low > places.high) return;
    if (isTooNarrow(places)) {
        const double reach = m_logarithmic || m_whole || places.low == 0 ? 1 : 0.1 * std::abs(places.low);
        places = {places.low - reach, places.high + reach};
    }
    constexpr double besideAGroup = 0.4;
    if (m_variable && !m_variable->groups.empty()) places = {places.low - besideAGroup, places.high + besideAGroup};
    m_places = places;
    if (!content.heatMap) m_places = zoomedTo(-margin, 1 + margin).m_places;
}

double PlotScale::placeOf(double value) const {
    return m_logarithmic ? std::log10(value <= 0 ? m_zero : value) : value;
}

double PlotScale::shareOf(double value) const {
    return shareOfPlace(placeOf(value));
}

double PlotScale::shareOfPlace(double place) const {
    constexpr double farOff = 1000;  // keeps a pole from overflowing the painter's coordinates
    return std::clamp((place - m_places.low) / (m_places.high - m_places.low), -farOff, farOff);
}

double PlotScale::valueAt(double share) const {
    const double place = std::lerp(m_places.low, m_places.high, share);
    return m_logarithmic ? std::pow(10, place) : place;
}

PlotScale PlotScale::zoomedTo(double lowShare, double highShare) const {
    PlotScale scale = *this;
    scale.m_zoomed = true;
    scale.m_places = {std::lerp(m_places.low, m_places.high, lowShare),
                      std::lerp(m_places.low, m_places.high, highShare)};
    const double limit = m_logarithmic ? 400 : 10 * largestPlace;
    const bool tooWide = !(std::abs(scale.m_places.low) < limit && std::abs(scale.m_places.high) < limit);
    return tooWide || isTooNarrow(scale.m_places) ? *this : scale;
}

std::vector<PlotScale::Tick> PlotScale::ticks(double wanted) const {
    std::vector<Tick> result;
    for (const AxisTick& tick :
         ticksOver({m_places.low, m_places.high, m_logarithmic, m_whole, m_variable.get()}, wanted))
        result.push_back({shareOfPlace(tick.place), tick.label});
    return result;
}

std::vector<double> PlotScale::minorTicks(double mostDecades) const {
    std::vector<double> shares;
    if (!m_logarithmic || m_places.high - m_places.low > mostDecades) return shares;
    for (auto decade = static_cast<int>(std::floor(m_places.low)); decade < m_places.high; ++decade)
        for (int times = 1; times < 10; ++times)
            if (const double share = shareOfPlace(decade + std::log10(times)); share > 0 && share < 1)
                shares.push_back(share);
    return shares;
}

Point2 PlotFrame::positionOf(Point2 values) const {
    return positionAt({x.shareOf(values.x), y.shareOf(values.y)});
}

Point2 PlotFrame::positionOf(const PlotSeries& series, std::size_t point) const {
    const Point2 at = positionOf(series.points[point]);
    return series.pinned ? Point2{at.x, area.clamped(at).y} : at;
}

Point2 PlotFrame::positionAt(Point2 shares) const {
    return {area.left + shares.x * area.width(), area.bottom - shares.y * area.height()};
}

Point2 PlotFrame::sharesAt(Point2 position) const {
    return {(position.x - area.left) / area.width(), (area.bottom - position.y) / area.height()};
}

}  // namespace blockfit
