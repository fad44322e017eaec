#pragma once

#include "core/steering/steer.h"

namespace blockfit {

/// The step without the fitted numbers that its refit left idle, as in 1.0000*a*b + 3e-17, if the objective agrees.
/// Named and locked numbers stay.
[[nodiscard]] Step withoutIdleNumbers(const Study& study, Step step, const std::stop_token& stop);

}  // namespace blockfit
