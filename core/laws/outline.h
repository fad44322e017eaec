#pragma once

#include "core/form/form.h"

#include <cstdint>

namespace blockfit {

/// A hash of a normalized form without its numbers, its signs, the order of its terms, and which number of a bracket
/// sets its scale. Only a function within an exponent keeps its sign, which tells a peak or a plateau from an
/// explosion.
[[nodiscard]] std::uint64_t outlineOf(const Form& shape);

/// The same with the signs of its free powers, and of all numbers within brackets and functions other than sinusoids.
[[nodiscard]] std::uint64_t signedOutlineOf(const Form& shape);

}  // namespace blockfit
