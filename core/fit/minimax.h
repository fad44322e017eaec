#pragma once

#include "core/base/budget.h"
#include "core/problem/problem.h"

namespace blockfit {

/// The prediction less the target on each row, times the row's weight, which must be given.
[[nodiscard]] std::vector<double> weightedErrorsOf(const Expression& formula, const Samples& rows);
/// The place of the largest in size, or of one that is undefined.
[[nodiscard]] std::size_t placeOfWorst(std::span<const double> errors);
/// Its size. Infinite if it is undefined.
[[nodiscard]] double worstOf(std::span<const double> errors);

/// Moves a formula's fitted constants from where they are to a local minimum of its worst weighted error, subject to
/// its passing through the `required` rows, of which there may be none. Ties hold, and no node moves. Lawson's steps
/// run on a few of the rows, which those with the worst errors then join, as in Remez's exchange.
[[nodiscard]] Expression minimaxFitted(Expression formula, const Samples& rows, const Samples& required,
                                       Budget& budget);

}  // namespace blockfit
