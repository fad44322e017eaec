#pragma once

#include <span>
#include <vector>

namespace blockfit {

/// Which of some points to draw. Of many it keeps one for each patch of the plot, so that no stray one is lost.
[[nodiscard]] std::vector<std::size_t> pointsToShow(std::span<const double> xs, std::span<const double> ys,
                                                    bool logarithmicX, bool logarithmicY);

}  // namespace blockfit
