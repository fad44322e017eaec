#pragma once

#include "core/score/noise_model.h"

namespace blockfit {

/// Allows for misfit: a part of the residuals that replicates or neighbouring rows have in common. The likelihood of
/// `noise`, which takes the rows as independent, is mixed with those of a random effect for each design point and of an
/// autoregression along the tree of neighbours. `scaled` has each residual over its deviation, and 0 for an outlier.
[[nodiscard]] NoiseFit withMisfit(NoiseFit noise, std::vector<double> scaled, const Neighbours& neighbours,
                                  const PosteriorSettings& settings);

/// All the design points if the misfit is clear, and none if the residuals are noise.
[[nodiscard]] double rowsOfMisfit(const NoiseFit& noise, const DesignPoints& designPoints);

/// The root of the marginal likelihood that counts in the posterior. It is 1 where the residuals are noise. Where they
/// are misfit, any flexible part gains some share of the error however many rows there are, so their worth is capped:
/// Miller and Dunson's coarsened posterior.
[[nodiscard]] double temperatureOf(const NoiseFit& noise, const DesignPoints& designPoints);

}  // namespace blockfit
