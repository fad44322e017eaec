#pragma once

#include "core/engines/rows/block_builder.h"

namespace blockfit {

// Block building on the rows runs as an island model: each island is a BlockBuilder, and the side islands' fronts
// migrate to the main one.

/// After so many steps on a computed table, peeling has found what the side islands find most easily. The main island
/// then makes more expansions a step, and they fewer.
constexpr std::size_t stepsBeforeLatePhase = 10;

}  // namespace blockfit
