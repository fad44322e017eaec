#pragma once

#include "core/problem/problem.h"

#include <limits>

namespace blockfit {

/// A row further off than this is an outlier. Gaussian noise goes so far once in 150,000 rows.
constexpr double outlierDeviations = 4.5;

/// The normal distribution that the values of a parameter by group are drawn from: a random effect.
struct Population {
    std::string name;
    double mean = 0;
    double spread = 0;  ///< The standard deviation between groups.

    bool operator==(const Population&) const = default;
};

/// What a formula leaves: Gaussian noise that is absolute, relative to the prediction or between the two, and outliers.
/// The default is that of plain least squares.
struct NoiseEstimate {
    double absolute = 0;  ///< A row's standard deviation is hypot(absolute, relative * prediction), over its weight.
    double relative = 0;
    std::size_t outliers = 0;                                       ///< Rows too far out to count.
    double outlierLimit = std::numeric_limits<double>::infinity();  ///< In standard deviations.
    bool exact = false;  ///< Whether all but the outliers are rounding error, which is then the noise.
    NoiseKind kind = NoiseKind::Gaussian;
    double ceiling = std::numeric_limits<double>::infinity();  ///< A row this high is only known to be at least so.
    std::vector<Population> populations;

    [[nodiscard]] const ErrorFamily& family() const { return familyOf(kind); }
    /// Whether its variance follows from its mean, as for counts.
    [[nodiscard]] bool isOfEvents() const { return kind != NoiseKind::Gaussian && family().variance != nullptr; }
    /// Whether it then has no size to estimate.
    [[nodiscard]] bool hasFixedScale() const { return family().dispersion == ErrorFamily::Dispersion::One; }
    /// Whether it is Gaussian, in the target or its logarithm, with a size that does not follow the prediction. Only
    /// then do error bars state that size, and only then are those of inputs used.
    [[nodiscard]] bool hasOneSize() const { return kind == NoiseKind::Logarithmic || (!isOfEvents() && relative == 0); }
    [[nodiscard]] bool followsErrorBars(const Samples& samples) const { return samples.hasErrorBars && hasOneSize(); }
    /// The absolute part, or else the relative one.
    [[nodiscard]] double size() const { return absolute > 0 ? absolute : relative; }
    /// A row's own weight. An error bar is in the target's unit, and logarithmic noise is not.
    [[nodiscard]] double weightOf(const Samples& samples, std::size_t row) const;
    [[nodiscard]] const Population* populationOf(ParameterName name) const;
    /// A row's standard deviation, before its own weight.
    [[nodiscard]] double deviationAt(double prediction) const;
    /// How many standard deviations a row lies above its prediction.
    [[nodiscard]] double deviationsOf(const Samples& samples, std::size_t row, double prediction) const;
    /// Whether a row gives only a limit.
    [[nodiscard]] bool isCensored(const Samples& samples, std::size_t row) const {
        return samples.target[row] >= ceiling ||
               (!samples.censoring.empty() && samples.censoring[row] != Censoring::None);
    }
    [[nodiscard]] bool isOutlier(const Samples& samples, std::size_t row, double prediction) const;
    [[nodiscard]] bool exactOnEveryRow() const { return exact && outliers == 0; }
    bool operator==(const NoiseEstimate&) const = default;
};

/// With a scale of 1. That of a guess is absolute.
[[nodiscard]] NoiseEstimate noiseOfKind(ErrorKind errors);

/// The rows that a formula sets aside under its noise, ascending.
[[nodiscard]] std::vector<std::uint32_t> outlierRows(const Expression& formula, const NoiseEstimate& noise,
                                                     const Samples& samples);

/// Muted outliers keep a little weight, so that a fit which is still moving can win them back.
enum class OutlierWeight { None, Muted };

/// The weights for fitting `samples` under the noise of a formula that predicts them so. Empty means all alike.
[[nodiscard]] std::vector<double> fittingWeights(const NoiseEstimate& noise, const Samples& samples,
                                                 std::span<const double> predicted,
                                                 OutlierWeight outliers = OutlierWeight::None);

}  // namespace blockfit
