#pragma once

#include "core/fit/likelihood/noise.h"

#include <array>
#include <memory>

namespace blockfit {

/// The density of the rows, given a prediction for each. It knows nothing of the model.
///
/// Its deviance is -2 times the log-likelihood, up to a constant, for noise of the size unit(). Near a point it is a
/// sum of squared terms, one or two for each row, so that one least-squares solver serves every kind.
class Likelihood {
public:
    /// A term is `residual` less its derivatives times the changes of the prediction and of the scales.
    struct Terms {
        double* residual = nullptr;
        double* byPrediction = nullptr;
        std::array<double*, 2> byScale{};
    };

    /// An unknown of the noise itself.
    struct Scale {
        double start = 0;
        ValueRange range;
    };

    virtual ~Likelihood() = default;

    [[nodiscard]] virtual std::vector<Scale> scales() const { return {}; }
    virtual void moveTo(std::span<const double> /*scales*/) {}
    /// The absolute and the relative size of the noise under which a term has a variance of 1.
    [[nodiscard]] virtual NoiseEstimate unit() const = 0;
    [[nodiscard]] virtual std::size_t termsInARow() const { return 1; }

    // Each is for the rows from `first` on. A row that is impossible has a deviance that is not finite.
    virtual void deviances(std::size_t first, std::span<const double> predicted, double* out) const = 0;
    virtual void linearize(std::size_t first, std::span<const double> predicted, std::size_t term,
                           const Terms& out) const = 0;
    /// The terms of Pearson's χ². For a censored row, the square that is expected of it.
    virtual void squares(std::size_t first, std::span<const double> predicted, double* out) const = 0;

    /// What a change of the deviance is large or small beside.
    [[nodiscard]] virtual double sizeOf(double deviance) const = 0;
    /// The length of the targets in units of the noise, to which rounding errors are in proportion.
    [[nodiscard]] virtual double targetNorm() const = 0;
    /// In full, at the likeliest scale.
    [[nodiscard]] virtual double logLikelihood(double deviance) const = 0;
};

/// The rows as a likelihood reads them. It keeps these views.
struct Observations {
    std::span<const double> target;
    std::span<const double> weights;       ///< Empty if all are 1. None is 0.
    std::span<const Censoring> censoring;  ///< Empty if no row is censored.
};

/// Gaussian noise of one size, which plays no part in the fit: least squares.
[[nodiscard]] std::unique_ptr<Likelihood> leastSquaresLikelihood(const Observations& rows);

/// Gaussian noise whose size must be fitted too, since it follows the prediction or some rows are censored (Tobin's
/// model). It starts from `noise`. Its scales are the logarithm of a factor on that, which is 0 or more if the noise
/// `isLeast`, and the share of the variance that is relative, which starts at a half.
[[nodiscard]] std::unique_ptr<Likelihood> locationScaleLikelihood(const Observations& rows, const NoiseEstimate& noise,
                                                                  bool isLeast);

/// For a family with a variance function. Only counts may be censored.
[[nodiscard]] std::unique_ptr<Likelihood> eventLikelihood(const Observations& rows, const ErrorFamily& family);

/// A power of two near the value's size, so that scaling by it is exact.
[[nodiscard]] inline double binaryOrderOf(double value) {
    return std::isnormal(value) ? std::ldexp(1.0, std::ilogb(value)) : 1;
}

}  // namespace blockfit
