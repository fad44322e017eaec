#pragma once

#include "core/form/form.h"
#include "core/structure/bict.h"

namespace blockfit {

/// A way to do without one input b, because it acts only together with others:
///     shifting:  f = g(x_i + k_i b)              as with the difference of two angles
///     scaling:   f = c + b^m g(x_i / b^k_i)      as with a dimensionless group
struct Symmetry {
    bool scaling = false;
    int removed = 0;                               ///< b
    std::vector<std::pair<int, double>> partners;  ///< Each x_i with its k_i.
    double degree = 0;                             ///< m
    double offset = 0;                             ///< c

    /// The points with each partner replaced by its grouped variable.
    [[nodiscard]] Columns grouped(Columns points) const;
    /// g, as a function of such points.
    [[nodiscard]] PointFunction reduced(PointFunction function) const;
    /// The form of f, given that of g.
    [[nodiscard]] Form restored(Form reducedForm) const;
};

/// Looks for a linear relation among the function's partial derivatives at points of `pool`: constant coefficients mean
/// a shift, and Euler's equation for homogeneous functions a scaling. The function must be exact, and take any point.
[[nodiscard]] std::optional<Symmetry> findSymmetry(const PointFunction& function, const Group& inputs,
                                                   const Columns& pool);

}  // namespace blockfit
