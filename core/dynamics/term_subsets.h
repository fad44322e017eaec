#pragma once

#include "core/base/budget.h"
#include "core/dynamics/rate_terms.h"

namespace blockfit {

constexpr std::size_t mostRateTerms = 8;

/// Best-subset regression by a beam search that adds and drops terms: the best few sums of each length, not yet fitted.
/// Along a path all terms are collinear, so greedy selection would miss the true ones. `rows` have a map, and count as
/// `effectiveRows` independent rows. The terms of `start` join the others, and the search begins from them too.
[[nodiscard]] std::vector<Form> bestTermSubsets(std::vector<Term> terms, const Form& start, const Rows& rows,
                                                const RatePrior& prior, double effectiveRows, Budget& budget);

}  // namespace blockfit
