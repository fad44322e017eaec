#pragma once

#include "core/project/project.h"

namespace blockfit::testing {

/// A project with every field drawn at random, and its numbers from the whole range of doubles.
[[nodiscard]] Project randomProject(std::uint64_t seed);

}  // namespace blockfit::testing
