#pragma once

#include "core/project/equation.h"

namespace blockfit::testing {

/// A project with every field drawn at random, and its numbers from the whole range of doubles.
[[nodiscard]] Equation randomEquation(std::uint64_t seed);

}  // namespace blockfit::testing
