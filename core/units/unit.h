#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace blockfit {

// Units of measure, read as laboratories write them. Their sizes come from UDUNITS-2. Any thread may call.

/// The powers of the metre, kilogram, second, ampere, kelvin, mole and candela.
struct Dimension {
    std::array<double, 7> powers{};

    [[nodiscard]] bool isNone() const;
    [[nodiscard]] bool isSameAs(const Dimension& other) const { return (*this + other * -1).isNone(); }
    [[nodiscard]] Dimension operator+(const Dimension& other) const;
    [[nodiscard]] Dimension operator*(double power) const;
};

/// Nothing for an empty text, or a unit that is not understood.
[[nodiscard]] std::optional<Dimension> dimensionOf(std::string_view unit);

/// What stands in brackets at the end of a column's name: "m/s" for "speed [m/s]" or "speed (m/s)". Or empty.
[[nodiscard]] std::string unitInName(std::string_view name);

/// Takes values from one unit to another. False, with nothing changed, where changeOfUnit() has none.
[[nodiscard]] bool convertValues(std::span<double> values, std::string_view from, std::string_view to);

/// A unit as a product of powers of the units that the user wrote: mg, L and h.
using UnitPowers = std::vector<std::pair<std::string, double>>;

/// Of a unit that is understood.
[[nodiscard]] UnitPowers powersOf(std::string_view unit);
[[nodiscard]] UnitPowers timesPowerOf(UnitPowers unit, const UnitPowers& other, double power);
/// "mg/(L h)", "m/s^2", "1/h". Empty if they cancel, as in N s^2/(kg m).
[[nodiscard]] std::string unitText(const UnitPowers& unit);

}  // namespace blockfit
