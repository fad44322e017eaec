#pragma once

#include <span>
#include <vector>

namespace blockfit {

/// The standard deviation of the finite values, at any magnitude. Weights multiply deviations; empty means all alike.
[[nodiscard]] double spreadOf(std::span<const double> values, std::span<const double> weights = {});

/// The same about 0 in place of the mean.
[[nodiscard]] double rootMeanSquareOf(std::span<const double> values, std::span<const double> weights = {});

/// The mean fourth power over the squared mean square: 3 for Gaussian noise, and 1.5 for a sine.
[[nodiscard]] double kurtosisOf(std::span<const double> values);

/// The value below which the given share of the values lie.
[[nodiscard]] double quantile(std::vector<double> values, double share);
/// The same of their magnitudes.
[[nodiscard]] double magnitudeQuantile(std::span<const double> values, double share);

/// Each value's place among them, about 0: how many are below it less how many are above.
[[nodiscard]] std::vector<double> centredRanksOf(std::span<const double> values);

/// The gaps between the distinct values, in their order.
[[nodiscard]] std::vector<double> gapsIn(std::vector<double> values);

/// The gap between values that are evenly spaced, some perhaps missing or repeated. 0 if they are not.
[[nodiscard]] double evenGapOf(std::vector<double> values);

/// The same of values that lie on a grid, however sparsely, if two of them are neighbours on it.
[[nodiscard]] double gridStepOf(std::vector<double> values);

}  // namespace blockfit
