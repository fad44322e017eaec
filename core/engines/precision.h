#pragma once

#include <span>

namespace blockfit {

/// How many significant digits most of these values were written with. Single precision counts as 7.
[[nodiscard]] int typicalDigitsOf(std::span<const double> values);

/// Whether values have more digits than any instrument gives, so that a formula may have made them.
[[nodiscard]] bool looksComputed(std::span<const double> values);

}  // namespace blockfit
