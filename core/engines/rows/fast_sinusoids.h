#pragma once

#include "core/base/budget.h"
#include "core/base/random.h"
#include "core/fit/rows.h"
#include "core/form/form.h"

#include <vector>

namespace blockfit {

/// A fitted form plus each sinusoid that stands out in its residuals, among sinusoids that look like noise to a search
/// which takes small steps: those of very many cycles, their products, and those whose phase is a sum of round
/// multiples of products. `reach` is about how many products are tried, the plainest first. Neither normalized nor
/// fitted.
[[nodiscard]] std::vector<Form> withFastSinusoids(const Form& form, const Rows& rows, std::size_t reach, Random& random,
                                                  Budget& budget);

/// Whether a form's residuals have fewer extremes than Gaussian noise, as those of a sinusoid or two have.
[[nodiscard]] bool mayHideSinusoids(const Form& form, const Rows& rows);

}  // namespace blockfit
