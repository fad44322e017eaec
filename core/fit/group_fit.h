#pragma once

#include "core/fit/least_squares.h"

#include <functional>

namespace blockfit {

/// Least squares with parameters by group. A group's own parameters meet only its rows and the shared ones, so they are
/// eliminated group by group, and the work grows only in proportion to the rows.
[[nodiscard]] LeastSquaresFit fitByGroup(const Expression& formula, const Samples& samples,
                                         const LeastSquaresOptions& options);

/// Covariance::variancesAt() for such a formula.
[[nodiscard]] std::function<std::vector<double>(const Columns&, std::size_t)> groupVariances(const Expression& formula,
                                                                                             const Samples& samples);

}  // namespace blockfit
