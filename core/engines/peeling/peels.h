#pragma once

#include "core/base/random.h"
#include "core/engines/peeling/sparse_fit.h"
#include "core/engines/target_transform.h"

#include <optional>

// What to peel off the target next. Each call draws afresh how bold to be, so repeated calls give other choices.

namespace blockfit {

/// The terms of a sketch that look right already: those with a round coefficient, and perhaps those with a sure one.
[[nodiscard]] Form settledOffset(const SparseFit& sparseFit, const Rows& rows, Random& random);

/// The factors whose powers are about round, given a sketch of the logarithm.
[[nodiscard]] Term settledScale(const SparseFit& logarithm, const Rows& rows, Random& random);

/// Functions to apply to the target once it is divided by `scale`. `before` is the function that was applied last, if
/// nothing has been subtracted since.
[[nodiscard]] std::vector<OuterFunction>
functionsToTry(const Rows& rows, const Term& scale, std::optional<Outer> before, FunctionSet allowed, Random& random);

/// Fits a frame's offset and unit to most of the rows, together with a form that follows the frame's values. Only so
/// can an offset that is not round be peeled off exactly.
[[nodiscard]] std::optional<TargetTransform> refittedTransform(TargetTransform transform, Form inner, const Rows& rows,
                                                               Random& random, Budget& budget);

/// In nats.
[[nodiscard]] double costOf(const TargetTransform& transform, std::size_t variables);

}  // namespace blockfit
