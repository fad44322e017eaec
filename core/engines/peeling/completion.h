#pragma once

#include "core/base/budget.h"
#include "core/engines/peeling/dictionary.h"

namespace blockfit {

/// The known terms of a sum, and what its missing terms may be multiplied by.
struct PartialSum {
    Form terms;  ///< Their coefficients do not matter, and nor do spurious terms.
    std::vector<Term> multipliers;
    bool mayBeARatio = false;       ///< Whether one missing term may stand in a divisor, beside 1.
    std::size_t shortestTried = 0;  ///< So many of the bank's first terms are each tried as a third one.
};

struct Completion {
    Form form;  ///< Empty if nothing helped.
    bool exact = false;
};

/// The exact formula, if a few of the bank's terms are all that is missing; else the sum with one term that helps much.
/// Projected on the orthogonal complement of the target and the known terms, a missing term is zero, and a missing pair
/// is parallel. So hashing the projections by direction tries every pair in one pass over the bank. A truncated series
/// that only comes close does not pass.
[[nodiscard]] Completion completed(const PartialSum& sum, const Rows& rows, const TermBank& bank, Budget& budget);

}  // namespace blockfit
