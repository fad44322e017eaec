#pragma once

#include "core/fit/rows.h"

namespace blockfit {

/// One shape that a factor may have, at a spread of values of its inner numbers that suits the rows.
/// The variants differ only in their free numbers. Some may be undefined on the rows.
struct Template {
    std::vector<Term> variants;
};

/// What a search may write formulas with.
struct Vocabulary {
    FunctionSet functions;
    std::span<const Expression> ownTemplates;  ///< In variables 0 and 1, which stand for any input and any other.
};

/// The template library, for one input and for a pair. Both LDSE and the row search draw on it, so a shape added here
/// serves both. Sinusoids of many cycles are left to the sinusoid scan.
[[nodiscard]] std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int variable);
[[nodiscard]] std::vector<Template> templatesOf(const Rows& rows, const Vocabulary& vocabulary, int first, int second);
/// Those of one input, for a part of a formula in its place.
[[nodiscard]] std::vector<Template> templatesOf(const Rows& rows, FunctionSet functions, Form part);

}  // namespace blockfit
