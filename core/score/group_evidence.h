#pragma once

#include "core/fit/rows.h"
#include "core/score/noise_model.h"

namespace blockfit {

/// Every row as it would be in the formula's typical group, with its own residual. Without groups, the same rows.
[[nodiscard]] Rows pooledBy(const Expression& formula, const Rows& rows);

/// The nats that parameters by group add to the Occam factor of a formula in which all are shared. Each is a random
/// effect: its values are integrated out over a normal population, whose spread has a half-Cauchy prior, by Laplace's
/// approximation. So groups that lie close together cost little, and one that its rows hardly determine gains little.
/// The formula has each group's best values, and `weighted` has the weights of its `noise`.
[[nodiscard]] double natsForGroups(const Expression& formula, const Rows& weighted, const NoiseFit& noise);

}  // namespace blockfit
