#pragma once

#include "core/problem/problem.h"

#include <limits>

namespace blockfit {

/// A row further off than this is an outlier. Gaussian noise goes so far once in 150,000 rows.
constexpr double outlierDeviations = 4.5;

enum class NoiseKind {
    Gaussian,
    Logarithmic,  ///< Gaussian in the logarithm, with the deviation `relative`.
    Counts,       ///< Poisson's, times `absolute` if they scatter more.
    YesOrNo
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

    /// A row's standard deviation, before its own weight.
    [[nodiscard]] double deviationAt(double prediction) const;
    /// How many standard deviations a row lies above its prediction.
    [[nodiscard]] double deviationsOf(const Samples& samples, std::size_t row, double prediction) const;
    [[nodiscard]] bool isOutlier(const Samples& samples, std::size_t row, double prediction) const;
    [[nodiscard]] bool exactOnEveryRow() const { return exact && outliers == 0; }
    bool operator==(const NoiseEstimate&) const = default;
};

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
