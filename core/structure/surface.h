#pragma once

#include "core/problem/problem.h"
#include "core/score/source.h"

#include <functional>

namespace blockfit {

/// Any function that gives a value for each row of points, or NaN.
using PointFunction = std::function<std::vector<double>(const Columns&)>;

/// What the structure tests ask for values: a typed expression, a grid, or a surrogate fitted to the rows.
struct Surface {
    Source name;
    PointFunction values;
    /// A relative misfit up to each of these counts as none, and each gives its own hypothesis. Tightest first.
    std::vector<double> tolerances;
    bool takesAnyPoint = false;  ///< Whether it is exact between and beyond the rows too.
};

/// A misfit this small is rounding error.
constexpr double exactTolerance = 1e-7;

[[nodiscard]] Surface surfaceOf(std::shared_ptr<const BlackBox> blackBox);

/// If the rows hold every combination of the inputs' levels, the table itself. Repeats are averaged.
[[nodiscard]] std::optional<Surface> gridSurface(const Samples& samples);

}  // namespace blockfit
