#pragma once

#include <span>
#include <string>
#include <vector>

namespace blockfit {

/// Names that cannot be symbols.
enum class Reserved {
    Functions,            ///< Our functions, and pi.
    FunctionsAndKeywords  ///< Also the keywords of Python, C and MATLAB.
};

/// A unique ASCII identifier for each name: the name itself if it is one and is not reserved, and otherwise something
/// readable. "wind speed [m/s]" gives wind_speed, "θ₀" theta0, "Länge" Laenge, and "lambda" lambda_.
[[nodiscard]] std::vector<std::string> makeSymbols(std::span<const std::string> names,
                                                   Reserved reserved = Reserved::FunctionsAndKeywords);

/// "speed" for "speed [m/s]" or "speed (m/s)".
[[nodiscard]] std::string_view withoutUnit(std::string_view name);

}  // namespace blockfit
