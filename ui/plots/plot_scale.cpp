#include "ui/plots/plot_scale.h"

#include "core/view/axis.h"
#include "ui/theme/text.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr double smallestLogged = 1e-17;  // an error of 0 is drawn here, just below rounding error
constexpr double narrowest = 1e-12;       // of the values' size
constexpr double largestPlace = 1e300;
constexpr double rangeMargin = 0.05;

bool isTooNarrow(Interval places) {
    return !(places.high - places.low > narrowest * std::max(std::abs(places.low), std::abs(places.high)) + 1e-300);
}

}  // namespace

PlotAxis axisOf(const Variable& variable) {
    return {.title = toQt(axisTitle(variable)), .variable = std::make_shared<const Variable>(variable)};
}

PlotScale::PlotScale(const PlotContent& content, Qt::Orientation direction) {
    const bool across = direction == Qt::Horizontal;
    const PlotAxis& axis = across ? content.x : content.y;
    m_logarithmic = axis.logarithmic;
    m_whole = axis.whole;
    m_variable = axis.variable;

    Interval places{largestPlace, -largestPlace};
    const auto include = [&](double value) {
        const double place = placeOf(value);
        if (std::abs(place) < largestPlace) places = {std::min(places.low, place), std::max(places.high, place)};
    };
    if (axis.range) {
        include(axis.range->low);
        include(axis.range->high);
    } else {
        for (const PlotSeries& series : content.series)
            if (series.style != SeriesStyle::Guide)
                for (const QPointF& point : series.points) include(across ? point.x() : point.y());
    }
    if (places.low > places.high) return;
    if (isTooNarrow(places)) {
        const double reach = m_logarithmic || m_whole || places.low == 0 ? 1 : 0.1 * std::abs(places.low);
        places = {places.low - reach, places.high + reach};
    }
    constexpr double besideAGroup = 0.4;
    if (m_variable && !m_variable->groups.empty()) places = {places.low - besideAGroup, places.high + besideAGroup};
    m_places = places;
    if (!content.heatMap) *this = between(-rangeMargin, 1 + rangeMargin);
}

double PlotScale::placeOf(double value) const {
    return m_logarithmic ? std::log10(std::max(value, smallestLogged)) : value;
}

double PlotScale::shareOf(double value) const {
    constexpr double farOff = 1000;  // keeps a pole from overflowing the painter's coordinates
    return std::clamp((placeOf(value) - m_places.low) / (m_places.high - m_places.low), -farOff, farOff);
}

double PlotScale::valueAt(double share) const {
    const double place = std::lerp(m_places.low, m_places.high, share);
    return m_logarithmic ? std::pow(10, place) : place;
}

PlotScale PlotScale::between(double lowShare, double highShare) const {
    PlotScale scale = *this;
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
        result.push_back({(tick.place - m_places.low) / (m_places.high - m_places.low), toQt(tick.label)});
    return result;
}

QPointF PlotFrame::pixelOf(const PlotSeries& series, std::size_t point) const {
    QPointF pixel = pixelOf(series.points[point]);
    if (series.pinned) pixel.setY(std::clamp(pixel.y(), area.top(), std::max(area.top(), area.bottom())));
    return pixel;
}

QPointF PlotFrame::pixelOf(QPointF point) const {
    return {area.left() + x.shareOf(point.x()) * area.width(), area.bottom() - y.shareOf(point.y()) * area.height()};
}

QPointF PlotFrame::sharesAt(QPointF pixel) const {
    return {(pixel.x() - area.left()) / area.width(), (area.bottom() - pixel.y()) / area.height()};
}

}  // namespace blockfit
