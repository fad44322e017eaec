#pragma once

#include "core/problem/problem.h"

#include <limits>

namespace blockfit {

/// A row further off than this is an outlier. Gaussian noise goes so far once in 150,000 rows.
constexpr double outlierDeviations = 4.5;

/// What a formula leaves: Gaussian noise that is absolute, relative to the prediction or between the two, and outliers.
/// The default is that of plain least squares.
struct NoiseEstimate {
    double absolute = 0;  ///< A row's standard deviation is hypot(absolute, relative * prediction), over its weight.
    double relative = 0;
    std::size_t outliers = 0;                                       ///< Rows too far out to count.
    double outlierLimit = std::numeric_limits<double>::infinity();  ///< In standard deviations.
    bool exact = false;  ///< Whether all but the outliers are rounding error, which is then the noise.

    /// A row's standard deviation, before its own weight.
    [[nodiscard]] double deviationAt(double prediction) const;
    /// How many standard deviations a row lies above its prediction.
    [[nodiscard]] double deviationsOf(const Samples& samples, std::size_t row, double prediction) const;
    [[nodiscard]] bool isOutlier(const Samples& samples, std::size_t row, double prediction) const;
    [[nodiscard]] bool exactOnEveryRow() const { return exact && outliers == 0; }
    bool operator==(const NoiseEstimate&) const = default;
};

/// Muted outliers keep a little weight, so that a fit which is still moving can win them back.
enum class OutlierWeight { None, Muted };

/// The weights for fitting `samples` under the noise of a formula that predicts them so. Empty means all alike.
[[nodiscard]] std::vector<double> fittingWeights(const NoiseEstimate& noise, const Samples& samples,
                                                 std::span<const double> predicted,
                                                 OutlierWeight outliers = OutlierWeight::None);

/// The account of a formula's residuals that describes them most briefly.
struct NoiseFit : NoiseEstimate {
    /// To write the residuals down, up to a constant. Infinite if a prediction is not finite.
    double nats = std::numeric_limits<double>::infinity();
};

/// Weighs the residuals of any number of models on the same rows.
class NoiseModel {
public:
    /// `weights` as in Samples.
    NoiseModel(std::vector<double> target, std::vector<double> weights);

    [[nodiscard]] NoiseFit fit(std::span<const double> predicted) const;

private:
    struct Misses;

    [[nodiscard]] NoiseFit fitWithCrossover(const Misses& misses, double crossover) const;

    std::vector<double> m_target;
    std::vector<double> m_weights;
    std::vector<double> m_rounding;    ///< The residual that rounding alone may leave on each row.
    std::vector<double> m_crossovers;  ///< Sizes of the prediction above which noise may turn relative.
    double m_spread = 1;
};

/// How many standard deviations the residuals of neighbouring rows agree by. Noise gives about 0, a pattern more.
/// Neighbours are nearest in the ranks of the given inputs.
[[nodiscard]] double neighbourAgreement(std::span<const double> residuals, const Columns& inputs,
                                        std::span<const int> variables);

}  // namespace blockfit
