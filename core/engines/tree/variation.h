#pragma once

#include "core/engines/tree/tree_builder.h"

namespace blockfit::tree {

/// A new tree of a few primitives, for a first generation.
[[nodiscard]] Expression randomTree(TreeBuilder& builder, Random& random);

/// `tree` with one change: a subtree regrown, wrapped or cut short, a function or variable exchanged, or constants
/// drawn anew.
[[nodiscard]] Expression mutated(const Expression& tree, TreeBuilder& builder, Random& random);

/// Subtree crossover: `tree` with a subtree of `donor` in the place of one of its own, or joined to it.
[[nodiscard]] Expression crossedOver(const Expression& tree, const Expression& donor, TreeBuilder& builder,
                                     Random& random);

/// Every tree that has an operand in the place of one operator, or a straight line in the place of one function.
[[nodiscard]] std::vector<Expression> shortenings(const Expression& tree, TreeBuilder& builder);

}  // namespace blockfit::tree
