#pragma once

#include "core/form/form.h"

namespace blockfit {

/// One normalized sum under the identities that make a formula plainer, which rearrangementsOf() lacks: sums of
/// sinusoids as products and back, hyperbolic functions, logarithms of products, and pairs of brackets as one. They are
/// not normalized.
[[nodiscard]] std::vector<Form> identitiesOf(const Form& sum, const Positivity& positive);

}  // namespace blockfit
