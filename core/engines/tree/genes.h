#pragma once

#include "core/formula/expression.h"

#include <limits>

namespace blockfit::tree {

/// One term of a formula, without its coefficient.
struct Gene {
    Expression tree;
    double weight = 1;
    bool settled = false;  ///< Whether it comes unchanged from a fitted parent, so that its constants can rest.
};
using Genes = std::vector<Gene>;

/// offset + the sum of weight * tree, fitted and judged.
struct Individual {
    Genes genes;
    double offset = 0;
    double error = std::numeric_limits<double>::infinity();
    double loss = std::numeric_limits<double>::infinity();  ///< The error's logarithm plus a price for size.

    [[nodiscard]] bool viable() const { return error < std::numeric_limits<double>::infinity(); }
    /// Without the offset and the first weight, which every fit supplies anew.
    [[nodiscard]] Expression tree() const;
    [[nodiscard]] Expression formula() const;
};

/// Simplifies the genes that are not settled, and splits them into their terms. Constant terms and coefficients go.
[[nodiscard]] Genes splitIntoTerms(Genes genes);

/// Expression::size() of the formula that the genes make.
[[nodiscard]] int sizeOf(const Genes& genes);

/// Equal for genes that differ only in their order and their fitted constants.
[[nodiscard]] std::uint64_t shapeKey(const Genes& genes);
/// Equal when those constants are also within a few percent, so that tuning would end in the same place.
[[nodiscard]] std::uint64_t startKey(const Genes& genes);

/// The nodes whose subtrees have variables.
[[nodiscard]] std::vector<int> varyingNodes(const Expression& tree);

}  // namespace blockfit::tree
