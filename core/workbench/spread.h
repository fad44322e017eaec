#pragma once

#include <span>

namespace blockfit {

/// The standard deviation of the finite values, at any magnitude. Weights multiply deviations; empty means all alike.
[[nodiscard]] double spreadOf(std::span<const double> values, std::span<const double> weights = {});

/// The same about 0 in place of the mean.
[[nodiscard]] double rootMeanSquareOf(std::span<const double> values, std::span<const double> weights = {});

}  // namespace blockfit
