#pragma once

#include "core/base/budget.h"
#include "core/base/random.h"
#include "core/fit/rows.h"
#include "core/form/form.h"

#include <vector>

namespace blockfit {

/// A fitted form plus each significant peak in periodograms of its residuals. It finds the sinusoids that look like
/// noise to a local search: those of very many cycles, their products, and those whose phase is a sum of round
/// multiples of products. `reach` is about how many products are tried, the plainest first. Neither normalized nor
/// fitted.
[[nodiscard]] std::vector<Form> withFastSinusoids(const Form& form, const Rows& rows, std::size_t reach, Random& random,
                                                  Budget& budget);

/// Whether a form's residuals have significantly less kurtosis than Gaussian noise, as a sinusoid or two have.
[[nodiscard]] bool mayHideSinusoids(const Form& form, const Rows& rows);

}  // namespace blockfit
