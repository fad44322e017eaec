#pragma once

#include "core/units/unit_reader.h"

namespace blockfit {

/// One name of a unit, such as "kPa", "°C" or "minutes", as laboratories mean it. A number stands for itself.
[[nodiscard]] std::optional<UnitMeaning> meaningOfName(const std::string& name);

/// The value of the digits of a power or a count, or 0.
[[nodiscard]] double numberInUnit(std::string_view digits);

}  // namespace blockfit
