#pragma once

#include <span>
#include <string>
#include <vector>

namespace blockfit {

/// A unique ASCII identifier for each name: the name itself if it is one and is not reserved, and otherwise something
/// readable. Our functions, pi, and the keywords of Python, C and MATLAB are reserved.
/// "wind speed [m/s]" gives wind_speed, "θ₀" theta0, "Länge" Laenge, and "lambda" lambda_.
[[nodiscard]] std::vector<std::string> makeSymbols(std::span<const std::string> names);

/// "speed" for "speed [m/s]" or "speed (m/s)".
[[nodiscard]] std::string_view withoutUnit(std::string_view name);

}  // namespace blockfit
