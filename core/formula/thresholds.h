#pragma once

#include "core/formula/expression.h"

namespace blockfit {

/// Whether a formula has a min, a max or a step.
[[nodiscard]] bool hasThresholds(const Expression& formula);

/// The same function with min, max and step written in abs, for programs that know no more. That repeats their
/// arguments.
[[nodiscard]] Expression writtenWithAbs(const Expression& formula);

/// The nodes that a formula has once every function that repeats its arguments is written out.
[[nodiscard]] double lengthWrittenOut(const Expression& formula);

/// Whether a node is step(), floor() or a sign, a/abs(a): it has no slope, and changes only by jumps.
[[nodiscard]] bool isJump(const Expression& formula, int node);
/// For each node, whether it lies in the argument of such a one.
[[nodiscard]] std::vector<bool> nodesUnderJumps(const Expression& formula);
/// Whether it has neither jumps nor kinks.
[[nodiscard]] bool isSmooth(const Expression& formula);

}  // namespace blockfit
