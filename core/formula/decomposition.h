#pragma once

#include "core/formula/expression.h"

namespace blockfit {

enum class PartKind { Sum, Block, Factor };

/// A node of the block and factor tree. The root is a Sum, whose children are Blocks, whose children are Factors.
/// A Factor of several variables that is itself a sum of blocks, bare or inside a function or power, has that Sum as
/// its one child. So has one that is a sum of like terms, whatever its variables.
struct Part {
    PartKind kind = PartKind::Sum;
    std::vector<int> variables;  ///< Ascending.
    std::vector<int> shared;     ///< Those of `variables` that a sibling also has, or a sibling of an ancestor.
    /// Of a Block: with its sign and coefficient. Of a Factor: without them, and as 1/x if it divides.
    /// Empty while a search knows the structure but has no formula for this part yet.
    Expression expression;
    std::vector<int> nodes;  ///< The roots, in the whole formula, of the subtrees that make up this part.
    std::vector<Part> children;
    /// Whether it is several terms in the same variables: such a Block, or its one Factor, which keeps the
    /// coefficients.
    bool joinsTerms = false;
    bool operator==(const Part&) const = default;
};

/// Reads the tree off a formula. Blocks are its terms that have variables; the constant term is none. Factors are the
/// multiplicands and divisors of a block. Terms or multiplicands that have the very same variables are taken together.
[[nodiscard]] Part decompose(const Expression& expression);
/// The same with a Block for each term.
[[nodiscard]] Part decomposeByTerms(const Expression& expression);

/// A Block for each term that a part joins, or else the part itself.
[[nodiscard]] std::span<const Part> termsJoinedIn(const Part& part);

/// The Factors at any depth in reading order, but for those within joined terms.
[[nodiscard]] std::vector<const Part*> factorsIn(const Part& tree);

}  // namespace blockfit
