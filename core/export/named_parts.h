#pragma once

#include "core/formula/decomposition.h"

#include <map>
#include <string>

namespace blockfit {

/// The variables that stand for some blocks and factors of one tree.
using PartSymbols = std::map<const Part*, int>;

/// A part's formula, with a variable in place of each part within it that has one.
[[nodiscard]] Expression writtenWith(const Part& part, const PartSymbols& symbols);

/// The parts within one, in the order in which to name them so that its formula shrinks and still shows its build:
/// the long ones first, and last those that are most of it.
[[nodiscard]] std::vector<const Part*> foldingOrder(const Part& part);

/// What a formula adds to another.
struct NewTerms {
    Expression expression;  ///< A variable for the terms that the other has too, and then the rest.
    int shared = 0;         ///< How many terms that variable stands for. Their fitted constants may differ.
};
[[nodiscard]] NewTerms termsBeyond(const Expression& formula, const Expression& other, int variable);

/// A formula as a system of short equations: y = 1.2 + B1 + B2, B1 = 10 f1, f1 = sin(2 x1 - x3), and so on.
struct NamedParts {
    struct Definition {
        int variable = 0;  ///< Index into `names`.
        Expression expression;
    };

    std::vector<std::string> names;       ///< The inputs', and then the new ones, which differ from all given.
    Expression whole;                     ///< In the blocks; or in the factors, if the formula is just one block.
    std::vector<Definition> definitions;  ///< Each block, followed by its factors.
};

[[nodiscard]] NamedParts nameParts(const Expression& expression, std::span<const std::string> inputNames,
                                   const std::string& targetName);

}  // namespace blockfit
