#include "core/units/unit.h"

#include "core/base/code_points.h"
#include "core/formula/symbols.h"
#include "core/units/unit_database.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <functional>
#include <memory>
#include <mutex>
#include <udunits2.h>

namespace blockfit {
namespace {

constexpr double slightPower = 1e-6;

using UnitHandle = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// The library keeps its state in globals, so one thread at a time holds this.
class UnitSystem {
public:
    UnitSystem() : m_lock(mutex()) {}

    /// Null if it is not understood.
    [[nodiscard]] UnitHandle parse(std::string_view text) const {
        const std::string plain = respelled(text);
        const bool readable = !plain.empty() && plain.size() <= longestText && system() != nullptr;
        return {readable ? ut_parse(system(), plain.c_str(), UT_UTF8) : nullptr, ut_free};
    }

    void readFrom(std::string path) const { database() = std::move(path); }

private:
    static constexpr std::size_t longestText = 80;

    static std::string& database() {
        static std::string path;
        return path;
    }

    static std::mutex& mutex() {
        static std::mutex one;
        return one;
    }

    static ut_system* system() {
        static const std::unique_ptr<ut_system, decltype(&ut_free_system)> loaded(load(), ut_free_system);
        return loaded.get();
    }

    static ut_system* load() {
        ut_set_error_message_handler(ut_ignore);
        ut_system* made = ut_read_xml(database().empty() ? nullptr : database().c_str());
        // What laboratories write, and the database lacks.
        constexpr std::pair<const char*, const char*> further[] = {{"M", "mol/L"},   {"Wh", "W h"},     {"Ah", "A h"},
                                                                   {"Ohm", "ohm"},   {"deg", "degree"}, {"Nm", "N m"},
                                                                   {"mph", "mile/h"}};
        for (const auto& [symbol, meaning] : further)
            if (const UnitHandle unit(made != nullptr ? ut_parse(made, meaning, UT_ASCII) : nullptr, ut_free); unit)
                ut_map_symbol_to_unit(symbol, UT_ASCII, unit.get());
        return made;
    }

    /// Raised digits, dots and minus signs in the one spelling that the library takes.
    static std::string respelled(std::string_view text) {
        if (text == "-" || text == "–" || text == "dimensionless" || text == "unitless") return "1";
        std::u32string plain;
        bool raised = false;
        for (const char32_t c : toCodePoints(trimmedText(text))) {
            const char32_t lowered = superscriptValue(c);
            if (lowered != 0 && !raised) plain += U'^';
            raised = lowered != 0;
            plain += raised ? lowered : c == U'·' || c == U'⋅' ? U' ' : c == U'−' ? U'-' : c == U'º' ? U'°' : c;
        }
        return fromCodePoints(plain);
    }

    std::scoped_lock<std::mutex> m_lock;
};

/// Adds the powers of a unit's base units. It fails on decibels and on times since a date.
ut_status addPowers(const ut_unit* unit, void* dimension) {
    ut_visitor visitor{};
    visitor.visit_basic = [](const ut_unit* basic, void* total) {
        constexpr std::array<std::string_view, 7> symbols = {"m", "kg", "s", "A", "K", "mol", "cd"};
        const char* symbol = ut_get_symbol(basic, UT_ASCII);
        const auto* found = std::ranges::find(symbols, symbol != nullptr ? symbol : "");
        if (found != symbols.end()) ++static_cast<Dimension*>(total)->powers[found - symbols.begin()];
        return UT_SUCCESS;
    };
    visitor.visit_product = [](const ut_unit*, int count, const ut_unit* const* basics, const int* powers,
                               void* total) {
        for (int i = 0; i < count; ++i) {
            Dimension one;
            addPowers(basics[i], &one);
            *static_cast<Dimension*>(total) = *static_cast<Dimension*>(total) + one * powers[i];
        }
        return UT_SUCCESS;
    };
    visitor.visit_galilean = [](const ut_unit*, double, const ut_unit* underlying, double, void* total) {
        return addPowers(underlying, total);
    };
    visitor.visit_timestamp = [](const ut_unit*, const ut_unit*, double, void*) { return UT_MEANINGLESS; };
    visitor.visit_logarithmic = [](const ut_unit*, double, const ut_unit*, void*) { return UT_MEANINGLESS; };
    return ut_accept_visitor(unit, &visitor, dimension);
}

void multiplyUnit(UnitPowers& unit, const std::string& name, double power) {
    const auto same = std::ranges::find(unit, name, &UnitPowers::value_type::first);
    if (same == unit.end())
        unit.emplace_back(name, power);
    else
        same->second += power;
}

/// The whole number that follows a name or a bracket, as in m2, s-1, s^-2 or m³; else 1.
double takePower(std::u32string_view& text) {
    std::string digits;
    while (!text.empty() && (text[0] == U'^' || text.starts_with(U"**"))) text.remove_prefix(text[0] == U'^' ? 1 : 2);
    for (; !text.empty(); text.remove_prefix(1)) {
        const char32_t c = superscriptValue(text[0]) != 0 ? superscriptValue(text[0])
                           : text[0] == U'−'              ? U'-'
                                                          : text[0];
        if (!isAsciiDigit(c) && (c != U'-' || !digits.empty())) break;
        digits += static_cast<char>(c);
    }
    return digits.empty() || digits == "-" ? 1 : std::strtod(digits.c_str(), nullptr);
}

/// Reads up to the end, or to a closing bracket.
UnitPowers takeProduct(std::u32string_view& text) {
    constexpr std::u32string_view marks = U" *.·⋅/()^-−0123456789⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    UnitPowers product;
    for (double sign = 1; !text.empty();) {
        const char32_t first = text[0];
        const std::size_t length = std::min(text.find_first_of(marks), text.size());
        UnitPowers part;
        if (length > 0) part.emplace_back(fromCodePoints(text.substr(0, length)), 1);
        text.remove_prefix(std::max<std::size_t>(length, 1));
        if (first == U')') break;
        if (first == U'(') part = takeProduct(text);
        if (first == U'/') sign = -1;
        if (part.empty()) continue;
        const double power = std::exchange(sign, 1) * takePower(text);
        for (const auto& [name, inner] : part) multiplyUnit(product, name, inner * power);
    }
    return product;
}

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

bool isSameUnit(std::string_view first, std::string_view second) {
    std::array values = {1.0};
    return convertValues(values, first, second) && std::abs(values[0] - 1) < 1e-12;
}

}  // namespace

void useUnitDatabase(std::string path) {
    UnitSystem().readFrom(std::move(path));
}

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
    if (unit.empty()) return std::nullopt;
    const UnitSystem system;
    const UnitHandle parsed = system.parse(unit);
    Dimension dimension;
    return parsed && addPowers(parsed.get(), &dimension) == UT_SUCCESS ? std::optional(dimension) : std::nullopt;
}

std::string unitInName(std::string_view name) {
    const std::string_view tail = trimmedText(name.substr(std::min(name.size(), withoutUnit(name).size())));
    const bool bracketed =
        (tail.starts_with('[') && tail.ends_with(']')) || (tail.starts_with('(') && tail.ends_with(')'));
    const std::string_view unit = bracketed ? trimmedText(tail.substr(1, tail.size() - 2)) : "";
    // A number there only tells columns apart.
    return unit != "1" && std::ranges::all_of(unit, [](char c) { return isAsciiDigit(c); }) ? "" : std::string(unit);
}

bool convertValues(std::span<double> values, std::string_view from, std::string_view to) {
    const UnitSystem system;
    const UnitHandle source = system.parse(from);
    const UnitHandle destination = system.parse(to);
    Dimension before;
    Dimension after;
    // The library would also take a unit to its reciprocal.
    if (!source || !destination || addPowers(source.get(), &before) != addPowers(destination.get(), &after) ||
        !before.isSameAs(after))
        return false;
    const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(ut_get_converter(source.get(), destination.get()),
                                                                      cv_free);
    if (converter && !values.empty()) cv_convert_doubles(converter.get(), values.data(), values.size(), values.data());
    return converter != nullptr;
}

UnitPowers powersOf(std::string_view unit) {
    if (isSameUnit(unit, "1") && unit.find("rad") == std::string_view::npos) return {};
    const std::u32string points = toCodePoints(unit);
    std::u32string_view rest = points;
    UnitPowers powers = takeProduct(rest);
    if (isSameUnit(fractionText(powers), unit)) return powers;
    return {{"(" + std::string(unit) + ")", 1}};
}

std::string unitText(const UnitPowers& unit) {
    const std::string text = fractionText(unit);
    return text != "rad" && isSameUnit(text, "1") ? "" : text;
}

}  // namespace blockfit
