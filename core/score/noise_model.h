#pragma once

#include "core/fit/likelihood/noise.h"
#include "core/score/neighbours.h"
#include "core/score/settings.h"

namespace blockfit {

/// The account of a formula's residuals that describes them most briefly.
struct NoiseFit : NoiseEstimate {
    /// To write the residuals down, up to a constant. Infinite if a prediction is not finite.
    double nats = std::numeric_limits<double>::infinity();
    double evidence = 0;  ///< How many independent rows the residuals are worth.
    /// The share of their variance that neighbours or replicates have in common, beyond chance: what is structure that
    /// the formula misses, and not noise.
    double misfit = 0;
    double independentNats = 0;    ///< As `nats`, if there were none.
    double savedByNeighbours = 0;  ///< The part of that difference which is not from replicates.
    double residuals = 0;          ///< How many set the size of the noise: rows, or else the means of design points.
};

/// Weighs the residuals of any number of formulas on the same rows. What a row's replicates or its neighbour already
/// tell of its residual is not counted again.
class NoiseModel {
public:
    /// Keeps a reference to the neighbours, which are those of the samples.
    NoiseModel(const Samples& samples, const Neighbours& neighbours, ErrorKind errors = ErrorKind::Guess,
               bool mayBeCounts = false, const PosteriorSettings& settings = {});

    [[nodiscard]] NoiseFit fit(std::span<const double> predicted) const;
    /// The RMS of the residuals that count as rounding error, each as a share of the most that would.
    [[nodiscard]] double shareOfRounding(std::span<const double> predicted) const;

private:
    struct Misses;
    struct Account;
    [[nodiscard]] NoiseFit asGaussian(std::span<const double> predicted) const;
    [[nodiscard]] NoiseFit asEvents(std::span<const double> predicted) const;
    void allowForReadingStep(Misses& misses) const;
    [[nodiscard]] Account briefest(const Misses& misses, double mostOutliersShare) const;
    [[nodiscard]] Account withCrossover(const Misses& misses, double crossover, double mostOutliersShare) const;
    [[nodiscard]] bool lieTogether(const Account& account) const;
    [[nodiscard]] NoiseFit withDependence(Account account) const;

    const Neighbours& m_neighbours;
    PosteriorSettings m_settings;
    ErrorKind m_errors;
    bool m_mayBeCounts;
    double m_oddsAgainstCounts = 0;  ///< In nats.
    double m_saturatedNats = 0;      ///< Of counts, if each were predicted exactly.
    std::vector<double> m_target;
    std::vector<double> m_weights;
    double m_readingStep;              ///< To which an instrument may have rounded the target, or 0.
    std::vector<double> m_rounding;    ///< The residual that rounding alone may leave on each row.
    std::vector<double> m_crossovers;  ///< Sizes of the prediction above which noise may turn relative.
    double m_spread = 1;
    double m_exactNats = 0;
};

}  // namespace blockfit
