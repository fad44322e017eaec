#include "ui/plots/plot_scale.h"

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

QString powerOfTen(int exponent) {
    if (exponent >= -2 && exponent <= 3) return figureText(std::pow(10, exponent));
    const QString superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    QString text = "10";
    for (const QChar digit : QString::number(exponent))
        text += digit == '-' ? QChar(u'⁻') : superscripts[digit.digitValue()];
    return text;
}

}  // namespace

PlotScale::PlotScale(const PlotContent& content, Qt::Orientation direction) {
    const bool across = direction == Qt::Horizontal;
    const PlotAxis& axis = across ? content.x : content.y;
    m_logarithmic = axis.logarithmic;
    m_whole = axis.whole;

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
    constexpr double fewDecades = 2.5;  // below this, whole powers of ten are too few to read by
    const double span = m_places.high - m_places.low;
    const bool decades = m_logarithmic && span >= fewDecades;
    if (m_logarithmic && !decades && span >= 1) {
        std::vector<Tick> result;
        for (int decade = static_cast<int>(std::floor(m_places.low)); decade <= m_places.high; ++decade)
            for (const double leading : {1, 2, 5})
                if (const double at = leading * std::pow(10, decade); shareOf(at) >= 0 && shareOf(at) <= 1)
                    result.push_back({shareOf(at), figureText(at, 1)});
        return result;
    }
    const Interval range = m_logarithmic && !decades ? Interval{valueAt(0), valueAt(1)} : m_places;

    const double rough = (range.high - range.low) / std::max(wanted, 2.0);
    if (!(rough > 0) || std::isinf(rough)) return {};
    const double power = std::pow(10, std::floor(std::log10(rough)));
    const double leading = rough / power;
    double step = power * (leading < 1.4 ? 1 : leading < 3.2 ? 2 : leading < 7 ? 5 : 10);
    if (decades || m_whole) step = std::max(step, 1.0);
    const double size = std::max({std::abs(range.low), std::abs(range.high), step});
    const int digits = static_cast<int>(std::log10(size / step)) + 2;

    std::vector<Tick> result;
    for (auto count = std::llround(std::ceil(range.low / step)); static_cast<double>(count) * step <= range.high;
         ++count) {
        const double at = static_cast<double>(count) * step;
        if (decades)
            result.push_back({(at - range.low) / span, powerOfTen(static_cast<int>(at))});
        else
            result.push_back({shareOf(at), figureText(at, digits)});
    }
    return result;
}

QPointF PlotFrame::pixelOf(QPointF point) const {
    return {area.left() + x.shareOf(point.x()) * area.width(), area.bottom() - y.shareOf(point.y()) * area.height()};
}

QPointF PlotFrame::sharesAt(QPointF pixel) const {
    return {(pixel.x() - area.left()) / area.width(), (area.bottom() - pixel.y()) / area.height()};
}

}  // namespace blockfit
