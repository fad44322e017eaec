#pragma once

#include "core/problem/problem.h"
#include "core/score/summary.h"

namespace blockfit {

/// A row further off than this is an outlier. Gaussian noise goes so far once in 150,000 rows.
constexpr double outlierDeviations = 4.5;

/// The account of a model's residuals that describes them most briefly: Gaussian noise that is absolute, relative to
/// the prediction or between the two, and a few outliers.
struct NoiseFit {
    double nats = 0;      ///< To write the residuals down, up to a constant. Infinite if a prediction is not finite.
    bool exact = false;   ///< Whether all but the outliers are rounding error.
    double absolute = 0;  ///< As in NoiseEstimate.
    double relative = 0;
    std::vector<std::uint32_t> outliers;

    /// A row's standard deviation, before its own weight.
    [[nodiscard]] double deviationAt(double prediction) const;
    [[nodiscard]] bool exactOnEveryRow() const { return exact && outliers.empty(); }
};

/// Weighs the residuals of any number of models on the same rows.
class NoiseModel {
public:
    /// `weights` as in Samples.
    NoiseModel(std::vector<double> target, std::vector<double> weights);

    [[nodiscard]] NoiseFit fit(std::span<const double> predicted) const;

    /// The weights for refitting on the first `count` rows: 1 over the deviation, and next to nothing for an outlier.
    [[nodiscard]] std::vector<double> weightsFor(const NoiseFit& noise, std::span<const double> predicted,
                                                 std::size_t count) const;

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
