#pragma once

#include "core/fit/rows.h"
#include "core/form/form.h"
#include "core/form/outer_function.h"

#include <memory>
#include <vector>

namespace blockfit {

/// The transformed target function((y - offset)/scale), which inverts the outer layers of a formula. Under a root or a
/// logarithm, a fit cannot cross a row where it is undefined; with those inverted, what is left is often a plain sum.
struct TargetTransform {
    Form offset;
    Term scale = constantTerm(fixedAt(1));
    OuterFunction function;
    std::shared_ptr<const TargetTransform> outer;  ///< If any, the transform that is applied to y first.

    /// The transformed rows, weighted by the delta method: to first order, their weighted residuals are those of the
    /// target under the given weights. A row where the transform is undefined has no weight.
    [[nodiscard]] Rows rowsFrom(const Rows& rows, std::vector<double> weights) const;
    /// The same with weights that suit the transformed values. Only rows without noise can be weighted at will.
    [[nodiscard]] Rows balancedRowsFrom(const Rows& rows) const;
    /// Equal for transforms that would give nearly the same rows.
    [[nodiscard]] std::uint64_t hash() const;
    /// The form of y, given that of the transformed target.
    [[nodiscard]] Form undone(Form inner) const;
    /// The same, with |inner| in its place if a few rows would otherwise be undefined. A fit can go on from there.
    [[nodiscard]] Form undoneOn(Form inner, const Rows& rows) const;
};

/// A transform under which the target looks simpler, and a form that fits the transformed target.
struct TransformedFit {
    TargetTransform transform;
    Form form;
    bool isPeeled = false;  ///< Whether it comes straight from the peeling tree.
};

}  // namespace blockfit
