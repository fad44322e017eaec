#pragma once

#include "core/fit/rows.h"
#include "core/score/noise_model.h"

namespace blockfit {

/// The Occam factor of a fitted formula, in nats: by how much its marginal likelihood lies below its maximum, in
/// Laplace's approximation. Each constant has a normal prior, whose variance is its own square plus that of the change
/// which would move the predictions by its share of their spread. So units play no part, a constant that the
/// rows hardly determine costs little, and terms that cancel cost more.
class OccamFactor {
public:
    /// `weighted` has the weights of the formula's `noise`. `gain` is the logarithm of how many times closer than a
    /// constant it comes. Keeps references.
    OccamFactor(const Rows& weighted, const NoiseFit& noise, double gain)
        : m_rows(weighted), m_noise(noise), m_gain(gain) {}

    [[nodiscard]] double of(Form form) const;
    /// For ties and thresholds, which a form would take apart.
    [[nodiscard]] double of(const Expression& formula) const;

private:
    struct Slopes;
    [[nodiscard]] double of(Slopes slopes, double residualSquare) const;

    const Rows& m_rows;
    const NoiseFit& m_noise;
    double m_gain;
};

/// The nats by which the maximum of the likelihood flatters a fit of so many constants, for taking the noise's variance
/// as the mean square and not over the degrees of freedom.
[[nodiscard]] double natsForLostFreedom(double residuals, double constants);

}  // namespace blockfit
