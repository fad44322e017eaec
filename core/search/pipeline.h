#pragma once

#include "core/search/run.h"

namespace blockfit {

/// Fills the run's archive, until the best formula is settled or the run must stop.
void runPipeline(Run& run, std::uint64_t seed);

}  // namespace blockfit
