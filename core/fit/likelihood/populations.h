#pragma once

#include "core/fit/likelihood/fit.h"

// Mixed-effects models: parameters by group whose values are drawn from independent normal populations.

namespace blockfit {

class FitProblem;
struct Solution;

/// Whether some population of the noise is that of a fitted parameter by group.
[[nodiscard]] bool hasPopulations(const Expression& formula, const NoiseEstimate& noise);

/// Maximises the marginal likelihood by Laplace's method. Gaussian noise follows Lindstrom and Bates, as R's nlme does;
/// counts and yes-or-no outcomes keep the whole of Laplace's approximation, as lme4 does. A population whose spread is
/// 0 starts from the formula's values. The fit's deviance is the marginal one, and each group has its conditional mode.
[[nodiscard]] Fit fitPopulations(const Expression& formula, NoiseEstimate noise, const Samples& samples,
                                 const FitOptions& options);

/// At the groups' conditional modes.
[[nodiscard]] double marginalLogLikelihood(FitProblem& problem, const Solution& modes);

/// The formula with one more group, which has each population's mean. Empty unless every parameter by group has one.
[[nodiscard]] Expression withNewGroup(const Expression& formula, const NoiseEstimate& noise);

}  // namespace blockfit
