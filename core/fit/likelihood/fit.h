#pragma once

#include "core/base/budget.h"
#include "core/fit/likelihood/noise.h"

#include <algorithm>

// The precise fit of a formula's constants from their present values. core/fit/formula_fit.h finds starts too.

namespace blockfit {

struct FitOptions {
    int maxIterations = 200;          ///< Steps taken.
    double tolerance = 1e-15;         ///< Finish once a step promises to remove less than this share of the deviance.
    Budget* budget = nullptr;         ///< If set, it is charged, and a spent one ends the fit with the best so far.
    std::span<const double> weights;  ///< If not empty, these stand in for the weights of the samples.
    std::span<const ParameterRange> ranges;  ///< Of named parameters, in every group.
    bool freeNoiseShape = false;  ///< Whether noise that is both absolute and relative may change its proportions.
};

struct Fit {
    Expression expression;  ///< Never worse than the start, once that is within the ranges.
    NoiseEstimate noise;    ///< With its size as the residuals show it.
    /// -2 times the log-likelihood, for noise of the size `unit` and up to a constant: for comparing fits of the same
    /// rows under one kind of noise. Infinite if the formula is undefined on some row, or makes one impossible.
    double deviance = std::numeric_limits<double>::infinity();
    std::vector<double> groupDeviances;  ///< Its parts, if there are parameters by group.
    double unit = 1;
    double dispersion = 1;  ///< What a needless parameter lowers the deviance by, on average. Never 0.
    double freedom = 0;     ///< Rows less unknowns; infinite where the dispersion is known beforehand.
    bool converged = false;

    [[nodiscard]] bool isDefined() const { return deviance < std::numeric_limits<double>::infinity(); }
    /// Of least squares: the sum of squared weighted residuals.
    [[nodiscard]] double rss() const { return deviance * unit * unit; }
    /// By more than a fit's last digits.
    [[nodiscard]] bool isBetterThan(const Fit& other) const {
        constexpr double slight = 0.01;
        return isDefined() &&
               deviance < other.deviance - slight * std::max(dispersion, other.isDefined() ? other.dispersion : 0);
    }
};

/// The nearest maximum of the likelihood, under noise of the given kind and shape. It takes in the samples' error bars,
/// those of their inputs and their censoring, and the noise's ceiling and populations. The outliers are those of the
/// start. A row of weight 0 does not count.
[[nodiscard]] Fit maximizeLikelihood(const Expression& formula, const NoiseEstimate& noise, const Samples& samples,
                                     const FitOptions& options = {});

/// The same by weighted least squares, whatever else the samples say of their errors.
[[nodiscard]] Fit fitLeastSquares(const Expression& formula, const Samples& samples, const FitOptions& options = {});

/// Of a formula as it stands, with the size of the noise at its likeliest. With populations it is the marginal one.
[[nodiscard]] double logLikelihoodOf(const Expression& formula, const NoiseEstimate& noise, const Samples& samples);

}  // namespace blockfit
