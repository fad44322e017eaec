#pragma once

#include "core/formula/expression.h"

#include <span>
#include <string>

namespace blockfit {

/// The unit of a formula's value, from those of its variables: "1" for a pure number. It is empty unless it surely
/// follows, so also for a sum of unlike units, and for x/1000 or x + 273.15, which may well be conversions.
[[nodiscard]] std::string derivedUnit(const Expression& formula, std::span<const std::string> units);

}  // namespace blockfit
