#pragma once

#include "core/engines/law_starts.h"

namespace blockfit {

/// A trend plus one, two and more harmonics of the strongest cycle that it leaves in rows of one input, for as long as
/// another pays. They are formulas in `input`. None if no cycle stands out and repeats.
[[nodiscard]] std::vector<Expression> cyclesOn(const Law& trend, const Samples& rows, const Expression& input,
                                               std::span<const std::string> taken, Budget& budget);

}  // namespace blockfit
