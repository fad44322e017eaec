#pragma once

#include "core/formula/expression.h"

namespace blockfit {

enum class PartKind { Sum, Block, Factor };

/// A node of the block and factor tree. The root is a Sum, whose children are Blocks, whose children are Factors.
/// A Factor of several variables that is itself a sum of blocks, bare or inside a function or power, has that Sum as
/// its one child.
struct Part {
    PartKind kind = PartKind::Sum;
    std::vector<int> variables;  ///< Ascending.
    std::vector<int> shared;     ///< Those of `variables` that a sibling also has, or a sibling of an ancestor.
    /// Of a Block: with its sign and coefficient. Of a Factor: without them, and as 1/x if it divides.
    /// Empty while a search knows the structure but has no formula for this part yet.
    Expression expression;
    std::vector<int> nodes;  ///< The roots, in the whole formula, of the subtrees that make up this part.
    std::vector<Part> children;
    bool operator==(const Part&) const = default;
};

/// Reads the tree off a formula. Blocks are its terms that have variables; the constant term is none. Factors are the
/// multiplicands and divisors of a block, with those that have the very same variables taken together.
[[nodiscard]] Part decompose(const Expression& expression);

}  // namespace blockfit
