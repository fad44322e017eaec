#pragma once

#include "core/base/random.h"
#include "core/engines/peeling/sparse_fit.h"
#include "core/engines/target_transform.h"

#include <optional>

// Proposals for the next transform. Each call draws its tolerances afresh, so repeated calls give other choices.

namespace blockfit {

/// The terms of a sparse fit that look right already: those with a round coefficient, and perhaps those with a small
/// standard error.
[[nodiscard]] Form settledOffset(const SparseFit& sparseFit, const Rows& rows, Random& random);

/// The factors whose powers are about round, given a sparse fit to the logarithm.
[[nodiscard]] Term settledScale(const SparseFit& logarithm, const Rows& rows, Random& random);

/// Functions to apply to the target once it is divided by `scale`. `before` is the function that was applied last, if
/// nothing has been subtracted since.
[[nodiscard]] std::vector<OuterFunction>
functionsToTry(const Rows& rows, const Term& scale, std::optional<Outer> before, FunctionSet allowed, Random& random);

/// A robust fit of a transform's offset and unit, jointly with the form `inner` of the transformed target. Only so can
/// an offset that is not round be subtracted exactly.
[[nodiscard]] std::optional<TargetTransform> refittedTransform(TargetTransform transform, Form inner, const Rows& rows,
                                                               Random& random, Budget& budget);

/// In nats.
[[nodiscard]] double costOf(const TargetTransform& transform, std::size_t variables);

}  // namespace blockfit
