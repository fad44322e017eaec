#pragma once

#include "core/units/conversion.h"

#include <span>
#include <string>
#include <vector>

namespace blockfit {

// What a column's name and its neighbours say of the unit that is written for it.

/// The units that some columns of one table mean, given those that are `written`. C and F are degrees, unless the name
/// or the other units speak of electricity. The "min" beside a "max", and the "in" beside an "out", are labels, which
/// leave their columns without a unit.
[[nodiscard]] std::vector<std::string> unitsMeant(std::span<const std::string> names,
                                                  std::span<const std::string> written);

/// The words of a name, in lower case. "deltaT_2" has delta and t.
[[nodiscard]] std::vector<std::string> wordsOfName(std::string_view name);

/// With °C and °F for each C and F.
[[nodiscard]] std::string withDegreeSigns(const std::string& unit);

/// A difference, if the name says so, as "dT", "ΔT" and "temperature rise" do.
[[nodiscard]] Quantity quantityNamed(std::string_view name);

}  // namespace blockfit
