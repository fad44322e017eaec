#include "core/view/axis.h"

#include "core/base/statistics.h"
#include "core/formula/symbols.h"
#include "core/notation/print.h"
#include "core/units/unit.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

std::string tickPowerOfTen(int exponent, const AxisStretch& axis) {
    if (axis.low > -3 && axis.high < 4) return tickNumber(std::pow(10, exponent), 1);
    constexpr std::array raised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string text = "10";
    for (const char digit : std::to_string(exponent)) text += digit == '-' ? "⁻" : raised[digit - '0'];
    return text;
}

/// At 1, 2 and 5 times each power of ten.
std::vector<AxisTick> ticksWithinDecades(const AxisStretch& axis) {
    std::vector<AxisTick> ticks;
    for (auto decade = static_cast<int>(std::floor(axis.low)); decade <= axis.high; ++decade)
        for (const double leading : {1, 2, 5})
            if (const double place = decade + std::log10(leading); place >= axis.low && place <= axis.high)
                ticks.push_back({place, tickNumber(leading * std::pow(10, decade), 1)});
    return ticks;
}

std::vector<AxisTick> ticksAtGroups(const AxisStretch& axis, double wanted) {
    const std::vector<std::string>& labels = axis.variable->groups;
    const auto stride = static_cast<std::size_t>(std::clamp((axis.high - axis.low) / (2 * wanted), 0.0, 1e9)) + 1;
    std::vector<AxisTick> ticks;
    for (std::size_t group = 0; group < labels.size(); group += stride)
        if (const auto place = static_cast<double>(group); place >= axis.low && place <= axis.high)
            ticks.push_back({place, labels[group]});
    return ticks;
}

std::vector<AxisTick> ticksAtDates(const AxisStretch& axis, const TimeAxis& time, double wanted) {
    constexpr std::size_t usualLabel = 7;  // characters, which `wanted` allows for
    constexpr double mostWanted = 12;
    std::vector<DateTick> dates = dateTicks(time, axis.low, axis.high, wanted + 1);
    if (std::ranges::any_of(dates, [](const DateTick& date) { return date.label.size() > usualLabel; })) {
        wanted *= 0.75;
        dates = dateTicks(time, axis.low, axis.high, wanted);
    }
    while (dates.size() < 2 && ++wanted < mostWanted) dates = dateTicks(time, axis.low, axis.high, wanted);
    std::vector<AxisTick> ticks;
    ticks.reserve(dates.size());
    for (DateTick& date : dates) ticks.push_back({date.elapsed, std::move(date.label)});
    return ticks;
}

}  // namespace

std::string tickNumber(double value, int digits) {
    std::string text;
    for (const char c : numberText(value + 0.0, digits)) text += c == '-' ? "−" : std::string(1, c);
    return text;
}

std::vector<AxisTick> ticksOver(const AxisStretch& axis, double wanted) {
    constexpr double fewDecades = 2;  // below this, whole powers of ten are too few to read by
    wanted = std::max(wanted, 2.0);
    if (axis.variable != nullptr && !axis.variable->groups.empty()) return ticksAtGroups(axis, wanted);
    if (axis.variable != nullptr && axis.variable->time && !axis.logarithmic)
        return ticksAtDates(axis, *axis.variable->time, wanted);
    const double span = axis.high - axis.low;
    const bool decades = axis.logarithmic && span >= fewDecades;
    if (axis.logarithmic && !decades && span >= 1) return ticksWithinDecades(axis);
    const bool evenValues = axis.logarithmic && !decades;
    const double low = evenValues ? std::pow(10, axis.low) : axis.low;
    const double high = evenValues ? std::pow(10, axis.high) : axis.high;

    const double rough = (high - low) / wanted;
    if (!std::isnormal(rough) || rough < 0) return {};
    const double power = std::pow(10, std::floor(std::log10(rough)));
    const double leading = rough / power;
    double step = power * (leading < 1.4 ? 1 : leading < 3.2 ? 2 : leading < 7 ? 5 : 10);
    if (decades || axis.whole) step = std::max(step, 1.0);
    const int digits = static_cast<int>(std::log10(std::max({std::abs(low), std::abs(high), step}) / step)) + 2;

    std::vector<AxisTick> ticks;
    for (auto count = std::llround(std::ceil(low / step)); static_cast<double>(count) * step <= high; ++count) {
        const double at = static_cast<double>(count) * step;
        ticks.push_back({evenValues ? std::log10(at) : at,
                         decades ? tickPowerOfTen(static_cast<int>(at), axis) : tickNumber(at, digits)});
    }
    // One tick alone gives no scale.
    constexpr double fewWanted = 4;
    return ticks.size() < 2 && wanted < fewWanted ? ticksOver(axis, fewWanted) : ticks;
}

bool callsForLogarithm(std::span<const double> values) {
    constexpr double wideRatio = 100;
    constexpr double crowdedShare = 0.15;  // of an even axis, that holds half of the values
    if (values.empty()) return false;
    const auto [least, most] = std::ranges::minmax(values);
    return least > 0 && most >= wideRatio * least &&
           quantile({values.begin(), values.end()}, 0.5) < std::lerp(least, most, crowdedShare);
}

std::string axisTitle(const Variable& variable) {
    const std::string inName = unitInName(variable.name);
    if (variable.unit.empty() || variable.unit == inName || variable.time) return variable.name;
    const std::string name(dimensionOf(inName) ? withoutUnit(variable.name) : variable.name);
    return variable.unit == "1" ? name : name + " (" + variable.unit + ")";
}

}  // namespace blockfit
