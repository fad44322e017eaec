#pragma once

#include "core/fit/rows.h"
#include "core/score/noise_model.h"

namespace blockfit {

/// The nats that parameters by group add to the Occam factor of a formula in which all are shared. `weighted` has the
/// weights of its `noise`.
[[nodiscard]] double natsForGroups(const Expression& formula, int groups, const Rows& weighted, const NoiseFit& noise);

}  // namespace blockfit
