#pragma once

#include "core/form/form.h"

namespace blockfit {

// School algebra on one sum, whose functions and roots are taken for unknowns. The results are not normalized, and a
// sum that would grow too long is left as it is. `precision` is that of snapped(), and 0 for a fit to noisy rows.

/// With like terms merged, and those that cancel gone.
[[nodiscard]] Form collected(const Form& sum);

/// With its brackets multiplied out, but for those that divide.
[[nodiscard]] Form multipliedOut(const Form& sum);

/// As one product over one denominator, factorised as far as can be. If that finds nothing, block by block.
[[nodiscard]] Form factorised(const Form& sum, double precision);

/// Whether a block divides by something that would cancel, as in (1 - x^3)/(1 - x).
[[nodiscard]] bool hasFalsePole(const Form& sum);

/// The normal forms of each block: multiplied out, over one denominator with common factors cancelled, factorised,
/// divided out, and gathered into products of separate variables.
[[nodiscard]] std::vector<Form> normalFormsOf(const Form& sum, double precision);

}  // namespace blockfit
