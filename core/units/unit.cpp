#include "core/units/unit.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/formula/symbols.h"
#include "core/units/conversion.h"
#include "core/units/unit_reader.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <functional>

namespace blockfit {
namespace {

constexpr double slightPower = 1e-6;

std::string productText(const UnitPowers& unit, double side) {
    std::vector<std::string> parts;
    for (const auto& [name, power] : unit)
        if (side * power > slightPower)
            parts.push_back(std::abs(side * power - 1) < slightPower ? name
                                                                     : fmt::format("{}^{:.3g}", name, side * power));
    const std::string text = fmt::format("{}", fmt::join(parts, " "));
    return side < 0 && parts.size() > 1 ? "(" + text + ")" : text;
}

std::string fractionText(const UnitPowers& unit) {
    const std::string above = productText(unit, 1);
    const std::string below = productText(unit, -1);
    return below.empty() ? above : (above.empty() ? "1" : above) + "/" + below;
}

}  // namespace

bool Dimension::isNone() const {
    return std::ranges::all_of(powers, [](double power) { return std::abs(power) < slightPower; });
}

Dimension Dimension::operator+(const Dimension& other) const {
    Dimension sum;
    std::ranges::transform(powers, other.powers, sum.powers.begin(), std::plus());
    return sum;
}

Dimension Dimension::operator*(double power) const {
    Dimension raised = *this;
    for (double& each : raised.powers) each *= power;
    return raised;
}

std::optional<Dimension> dimensionOf(std::string_view unit) {
    const std::optional<UnitMeaning> meaning = meaningOf(unit);
    return meaning ? std::optional(meaning->dimension) : std::nullopt;
}

namespace {

/// Degrees are often written without brackets: "T/°C", "T in °F", "angle_deg", "Temp_C".
std::string trailingDegreesIn(std::string_view name) {
    const std::size_t cut = name.find_last_of(" /_");
    if (cut == std::string_view::npos || cut == 0) return {};
    const std::string unit(name.substr(cut + 1));
    const std::string stem = lowerCased(trimmedText(name.substr(0, cut)));
    const bool ofTemperature = stem.find("temp") != std::string::npos && stem.find('/') == std::string::npos;
    // "slope mV/°C" and "gain per °C" are no temperatures.
    const bool isQuotient = stem.ends_with("per") ||
                            (name.find('/') != std::string_view::npos &&
                             stem.substr(0, stem.find_last_not_of(" /") + 1).find_first_of(" _/") != std::string::npos);
    if (isListed(unit, "|C|F|K|")) return ofTemperature && !isQuotient ? unit : "";
    return isListed(unit, "|°C|°F|ºC|ºF|℃|℉|degC|degF|°|deg|") && !isQuotient ? unit : "";
}

}  // namespace

std::string unitInName(std::string_view name) {
    const std::string_view tail = trimmedText(name.substr(std::min(name.size(), withoutUnit(name).size())));
    if (tail.empty()) return trailingDegreesIn(name);
    const bool bracketed =
        (tail.starts_with('[') && tail.ends_with(']')) || (tail.starts_with('(') && tail.ends_with(')'));
    const std::string_view unit = bracketed ? trimmedText(tail.substr(1, tail.size() - 2)) : "";
    // A number there only tells columns apart.
    return unit != "1" && std::ranges::all_of(unit, [](char c) { return isAsciiDigit(c); }) ? "" : std::string(unit);
}

bool convertValues(std::span<double> values, std::string_view from, std::string_view to) {
    const std::optional<UnitChange> change = changeOfUnit(from, to);
    if (change)
        for (double& value : values) value = (*change)(value);
    return change.has_value();
}

UnitPowers powersOf(std::string_view unit) {
    return factorsOfUnit(unit).value_or(UnitPowers());
}

UnitPowers timesPowerOf(UnitPowers unit, const UnitPowers& other, double power) {
    for (const auto& [name, own] : other) {
        auto found = std::ranges::find(unit, name, &UnitPowers::value_type::first);
        if (found == unit.end()) found = unit.emplace(found, name, 0);
        found->second += own * power;
    }
    return unit;
}

std::string unitText(const UnitPowers& unit) {
    std::string text = fractionText(unit);
    const std::optional<UnitMeaning> meaning = meaningOf(text);
    const bool cancels =
        text.empty() || (meaning && meaning->dimension.isNone() && std::abs(meaning->scale - 1) < 1e-12);
    return cancels && text != "rad" ? "" : std::move(text);
}

}  // namespace blockfit
