#pragma once

#include "core/form/form.h"

namespace blockfit {

/// Writes a form as people would: divisors under one bar, roots for halves, pi by name, and minus signs between terms.
[[nodiscard]] Expression toExpression(const Form& form);

/// The same function as a form, not yet normalized. Fitted constants become free numbers, and a parameter by group
/// its typical value.
[[nodiscard]] Form toForm(const Expression& expression);

}  // namespace blockfit
