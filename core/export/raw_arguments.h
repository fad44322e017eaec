#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// What exported code is called with: the file's own columns, from which it derives the inputs itself.
struct RawArguments {
    struct Argument {
        Variable variable;
        std::optional<int> input;  ///< Unless it only serves to derive some. It then has no range.
    };

    /// The inputs, in order. With a recipe, the columns that they come from, in the file's order and with the group
    /// last. A lag or a running sum cannot be had from one row, so it is an argument too.
    std::vector<Argument> arguments;
    std::vector<Expression> inputs;  ///< Each input of the problem, in the arguments.

    [[nodiscard]] bool isDerived(int input) const;
};

[[nodiscard]] RawArguments rawArgumentsOf(const Problem& problem);

}  // namespace blockfit
