#pragma once

#include "core/engines/law_starts.h"

namespace blockfit {

/// Harmonic regression in one input: a trend plus one, two and more harmonics of the strongest cycle in its residuals,
/// for as long as another is significant. They are formulas in `input`. None if no cycle stands out and repeats.
[[nodiscard]] std::vector<Expression> cyclesOn(const Law& trend, const Samples& rows, const Expression& input,
                                               std::span<const std::string> taken, Budget& budget);

}  // namespace blockfit
