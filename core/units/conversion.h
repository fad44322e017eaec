#pragma once

#include "core/formula/expression.h"

#include <optional>
#include <string>

namespace blockfit {

/// What a number in °C or °F stands for. No other unit tells them apart.
enum class Quantity { Level, Difference };

/// From one unit to another.
struct UnitChange {
    double factor = 1;
    double offset = 0;  ///< Added after the factor.

    [[nodiscard]] double operator()(double value) const { return value * factor + offset; }
    /// "dividing by 60", "multiplying by 1.8 and adding 32". Empty if it changes nothing.
    [[nodiscard]] std::string text() const;
};

/// Nothing unless both units are understood and of one dimension. A turn is 2π radians, but no angle is taken for a
/// pure number, so neither is rad/s for 1/s.
[[nodiscard]] std::optional<UnitChange> changeOfUnit(std::string_view from, std::string_view to,
                                                     Quantity quantity = Quantity::Level);

/// From a unit to the coherent SI one, as a formula spells it: T + 273.15, pi*x/180, x/1000.
class Conversion {
public:
    /// One that changes nothing.
    Conversion() = default;
    /// It changes nothing if the unit is SI already, or is not understood.
    Conversion(std::string_view from, Quantity quantity);

    [[nodiscard]] bool changes() const { return shifts() || scale() != 1; }
    [[nodiscard]] bool shifts() const { return m_zero != 0; }
    [[nodiscard]] double scale() const;
    /// The one that it leads to, if it changes anything.
    [[nodiscard]] const std::string& unit() const { return m_unit; }
    /// The same for a difference, or for a rate of change in the same time.
    [[nodiscard]] Conversion withoutShift() const;

    [[nodiscard]] double operator()(double value) const { return (value + m_zero) * scale(); }
    [[nodiscard]] Expression applied(Expression value) const;
    [[nodiscard]] Expression undone(Expression value) const;
    /// If the subtree at `node` is something undone(), the root of that.
    [[nodiscard]] std::optional<int> undoneAt(const Expression& formula, int node) const;

    bool operator==(const Conversion&) const = default;

private:
    double m_zero = 0;
    double m_times = 1;
    double m_over = 1;
    bool m_timesPi = false;
    std::string m_unit;
};

/// Those that change a value in this unit: as a level, and then as a difference if that is another.
[[nodiscard]] std::vector<Conversion> conversionsFrom(std::string_view unit);

/// The root of what the subtree at `node` converts between °C, °F or degrees and kelvins or radians. Else `node`.
[[nodiscard]] int withinUsualConversion(const Expression& formula, int node);

/// Whether a number is that of absolute zero in °C or °F, which no rounding may touch.
[[nodiscard]] bool isAbsoluteZero(double value);

/// The roots of the subtrees that are `part`, ascending.
[[nodiscard]] std::vector<int> nodesSpelling(const Expression& formula, const Expression& part);

}  // namespace blockfit
