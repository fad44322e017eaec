#pragma once

#include "core/base/budget.h"
#include "core/structure/surface.h"

namespace blockfit {

/// A Kriging surrogate of the first few hundred rows, with a length scale for each input and a fitted noise term.
/// It is fitted to y, and to log|y| over logarithmic inputs where signs allow; the better at leaving one out wins.
/// None if neither predicts the rows well enough to test, as with poles and fast sinusoids.
[[nodiscard]] std::optional<Surface> krigingSurface(const Samples& samples, const Budget& budget);

}  // namespace blockfit
