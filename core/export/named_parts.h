#pragma once

#include "core/formula/expression.h"

#include <string>

namespace blockfit {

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
