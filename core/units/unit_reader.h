#pragma once

#include "core/units/unit.h"

namespace blockfit {

/// A unit in terms of the SI base units.
struct UnitMeaning {
    Dimension dimension;
    double scale = 1;
    double zero = 0;  ///< Of a lone °C or °F: how many of its degrees lie between absolute zero and its own.
    /// SI takes an angle and a count of cycles for pure numbers, which hides the 2π between rad/s and Hz.
    double radians = 0;
    double turns = 0;
};

/// The names in a unit's text, with their powers. All after a slash is the denominator. Nothing for a text that is no
/// such product, that starts with a number, as the label "280 nm" does, or that can be read in two ways.
[[nodiscard]] std::optional<UnitPowers> factorsOfUnit(std::string_view text);

/// Nothing unless every name in it is understood.
[[nodiscard]] std::optional<UnitMeaning> meaningOf(std::string_view text);

}  // namespace blockfit
