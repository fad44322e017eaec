#pragma once

#include "core/base/budget.h"
#include "core/dynamics/rate_terms.h"

namespace blockfit {

constexpr std::size_t mostRateTerms = 8;

/// The best few sums of each length, not yet fitted, by a beam search that adds and drops terms. Along a path all terms
/// are correlated, so no true one need stand out alone. `rows` have a map, and are worth `effectiveRows` independent
/// rows. The terms of `start` join the others, and the search begins from them too.
[[nodiscard]] std::vector<Form> bestTermSubsets(std::vector<Term> terms, const Form& start, const Rows& rows,
                                                const RatePrior& prior, double effectiveRows, Budget& budget);

}  // namespace blockfit
