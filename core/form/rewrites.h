#pragma once

#include "core/form/form.h"

namespace blockfit {

/// Other spellings of the same function: common factors taken out, brackets multiplied out or rescaled, squares
/// completed, and identities of logarithms and waves. A few hold only for particular coefficients, which they assume;
/// so refit each, and let its error decide. They are not normalized.
[[nodiscard]] std::vector<Form> rewritesOf(const Form& form, const Positivity& positive);

/// Every form with one term or one factor less. They are not normalized.
[[nodiscard]] std::vector<Form> removalsOf(const Form& form);

/// Frees every coefficient that scales a whole term of the form or of a bracket, but for one in each bracket.
/// With `inFunctions`, those in the arguments of functions too.
void freeCoefficients(Form& form, bool inFunctions);

}  // namespace blockfit
