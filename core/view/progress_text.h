#pragma once

#include "core/score/summary.h"

namespace blockfit {

/// One line on a running search: the time, the phase, and the best formula so far with its error.
[[nodiscard]] std::string progressText(const Progress& progress, double timeLimit,
                                       std::span<const std::string> symbols);

}  // namespace blockfit
