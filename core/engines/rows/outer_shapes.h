#pragma once

#include "core/engines/rows/scored_term.h"
#include "core/engines/rows/tangent.h"

namespace blockfit {

/// Gives a term a free power of every positive input, at 0 where it had none. With `all` false, frees only the powers
/// that it has. Returns whether anything changed.
bool loosenPowers(Term& term, const Positivity& positive, bool all);

/// term * factor, with the term's coefficient and free powers moved to cancel the factor's trend, so that the product
/// starts near the term. `effect` weighs the rows.
[[nodiscard]] Term timesKeepingTrend(Term term, const Term& factor, const Rows& rows, std::span<const double> effect);

/// The functions of one grouped variable, such as 1/sqrt(1 - c u^2) or tanh(c u), that best explain the residual as a
/// new factor at an insertion point of kind Scale. At most one of each function.
[[nodiscard]] std::vector<ScoredTerm> outerShapesOf(const Term& group, const Tangent& tangent,
                                                    const InsertionPoint& point, const Rows& rows,
                                                    FunctionSet functions);

}  // namespace blockfit
