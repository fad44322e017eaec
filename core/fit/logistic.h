#pragma once

#include "core/base/budget.h"
#include "core/problem/problem.h"

#include <optional>

// Logistic regression on a predictor of any shape. The likelihood alone has no maximum where the outcomes separate, so
// the standard deviation of each term over the rows has the weakly informative prior of Gelman, Jakulin, Pittau and Su:
// Cauchy, with a scale of 1.25 in log odds. The terms share that prior's variance, as in ridge regression, which makes
// it a multivariate Cauchy distribution.

namespace blockfit {

/// 1/(1 + exp(-predictor)).
[[nodiscard]] Expression logisticOf(Expression predictor);
/// The predictor of a formula that is written so.
[[nodiscard]] std::optional<Expression> logitOf(const Expression& chance);

/// The predictor at the posterior's nearest mode, by Fisher scoring. It has no ties and no parameters by group, and the
/// target is 0 or 1. A spent budget ends the fit with the best so far.
[[nodiscard]] Expression fittedLogit(const Expression& predictor, const Samples& samples, Budget& budget);

/// By how many nats a fitted predictor's marginal likelihood lies below its likelihood, in Laplace's approximation.
/// Infinite if it is undefined on some row.
[[nodiscard]] double occamFactorOfLogit(const Expression& predictor, const Samples& samples);

/// The value midway between the two outcomes, if a formula is higher on every row of 1 than on any row of 0.
[[nodiscard]] std::optional<double> separatingValueOf(const Expression& formula, const Samples& samples);

/// step(predictor - c), scaled as people write a threshold, if that meets every row for some c.
[[nodiscard]] std::optional<Expression> separatingStepOf(const Expression& predictor, const Samples& samples);

}  // namespace blockfit
