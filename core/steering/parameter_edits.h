#pragma once

#include "core/steering/adoption.h"

namespace blockfit {

// What can be done to a parameter of the model in hand, which is known by a node as in estimatesOf(). Every other
// parameter keeps the name that it was shown with. Bad requests throw InputError.

/// Its bounds go with it. The model keeps its place in the lists, and its star.
[[nodiscard]] Equation withParameterRenamed(Equation equation, int node, std::string_view name);

/// The equation keeps the bounds for every later fit. The model is refitted if they make a difference.
[[nodiscard]] Steered withParameterBounded(Equation equation, int node, ValueRange range,
                                           const std::stop_token& stop = {});

}  // namespace blockfit
