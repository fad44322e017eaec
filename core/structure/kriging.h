#pragma once

#include "core/base/budget.h"
#include "core/structure/surface.h"

namespace blockfit {

/// A Gaussian process (Kriging) surrogate of the first few hundred rows, with a squared-exponential kernel, a length
/// scale for each input and a fitted nugget. It is fitted to y, and to log|y| over logarithmic inputs where signs
/// allow; the lower leave-one-out error wins. None if neither predicts the rows well enough to test, as with poles and
/// fast sinusoids.
[[nodiscard]] std::optional<Surface> krigingSurface(const Samples& samples, const Budget& budget);

}  // namespace blockfit
