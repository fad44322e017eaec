#pragma once

#include "core/fit/rows.h"
#include "core/form/shapes.h"

namespace blockfit {

/// What a search may write formulas with.
struct Vocabulary {
    FunctionSet functions;
    std::span<const Expression> ownTemplates;  ///< In variables 0 and 1, which stand for any input and any other.
};

/// An input as the argument of shapes, with the range that it has on all the rows, seen or not.
[[nodiscard]] ShapeArgument argumentOfInput(const Rows& rows, int input);

/// The user's templates and those of the table of shapes, for one input and for a pair.
[[nodiscard]] std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int variable);
[[nodiscard]] std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int first, int second);
/// Those of one input, for a part of a formula in its place.
[[nodiscard]] std::vector<Template> templatesOf(const Rows& rows, FunctionSet functions, Form part);

}  // namespace blockfit
