#pragma once

#include "core/form/form.h"

namespace blockfit {

/// Rewrites a form to its normal form, with the same value: sorted, with like terms and factors merged, needless
/// brackets opened, phases brought near zero, and one coefficient of each bracket fixed at 1 or -1 where the
/// coefficient outside can carry the scale.
void normalize(Form& form, const Positivity& positive);

/// The same merging and opening, but terms and factors keep their order, and brackets their sign and scale. For a form
/// without functions.
void collect(Form& form, const Positivity& positive);

/// Whether a factor's base is above zero by construction.
[[nodiscard]] bool hasPositiveBase(const Factor& factor, const Positivity& positive);

/// Moves scale from a bracket to its term's coefficient, so that the term at `pivot` has the coefficient 1 or -1.
void setPivot(Term& holder, Factor& bracket, std::size_t pivot);

}  // namespace blockfit
