#pragma once

#include <span>
#include <vector>

namespace blockfit {

// What a plot of two columns needs, before anything is fitted.

/// Whether values are all positive, and so crowd the low end of a plain axis that a logarithmic one shows them better.
[[nodiscard]] bool wantsLogarithmicAxis(std::span<const double> values);

/// Which of some points to draw. Of many it keeps one for each patch of the plot, so that no stray one is lost.
[[nodiscard]] std::vector<std::size_t> pointsToShow(std::span<const double> xs, std::span<const double> ys,
                                                    bool logarithmicX, bool logarithmicY);

}  // namespace blockfit
