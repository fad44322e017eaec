#pragma once

#include "core/engines/rows/block_builder.h"

#include <string>

namespace blockfit {

// Block building on the rows runs as an island model: each island is a BlockBuilder, and the side islands' fronts
// migrate to the main one.

}  // namespace blockfit
