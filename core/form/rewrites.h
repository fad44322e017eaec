#pragma once

#include "core/form/form.h"

#include <functional>

namespace blockfit {

/// Other forms of the same function: common factors taken out, brackets multiplied out or rescaled, squares
/// completed, and identities of logarithms and sinusoids. A few hold only for particular coefficients, which they
/// assume; so refit each, and let its error decide. They are not normalized.
[[nodiscard]] std::vector<Form> rewritesOf(const Form& form, const Positivity& positive);

/// Those of one sum, whose inner sums are left alone, less the series that only come close to a function.
[[nodiscard]] std::vector<Form> rearrangementsOf(const Form& sum, const Positivity& positive);

using SumVariants = std::function<std::vector<Form>(const Form&)>;
/// The whole form, once for each replacement that `variantsOf` gives for any of its sums.
[[nodiscard]] std::vector<Form> withEachSumReplaced(Form form, const SumVariants& variantsOf);

[[nodiscard]] Form without(const Form& sum, const std::vector<std::size_t>& indices);
[[nodiscard]] Term withoutFactor(Term term, std::size_t index);

/// Every form with one term or one factor less. They are not normalized.
[[nodiscard]] std::vector<Form> removalsOf(const Form& form);

/// Frees every coefficient that scales a whole term of the form or of a bracket, but for one in each bracket.
/// With `inFunctions`, those in the arguments of functions too.
void freeCoefficients(Form& form, bool inFunctions);

}  // namespace blockfit
