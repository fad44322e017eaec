#pragma once

#include <string_view>

namespace blockfit::reader {

/// Whether the text is made of known units of measure: "kg/m³", "µs", "°C", "m s^-1", "EUR".
[[nodiscard]] bool isUnit(std::string_view text);
[[nodiscard]] bool isCurrency(std::string_view text);
/// "m/s" for "[m/s]" or "(m/s)"; any other text is unchanged.
[[nodiscard]] std::string_view unbracketed(std::string_view text);

}  // namespace blockfit::reader
