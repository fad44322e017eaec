#pragma once

#include "core/base/budget.h"
#include "core/dynamics/kalman_filter.h"

namespace blockfit {

/// The process noise at which the filter remembers about `memory` rows, given this standard deviation of a measurement.
[[nodiscard]] double processNoiseFor(const TimeGrid& grid, double deviation, double memory);
/// The standard deviation of a typical measurement of a state.
[[nodiscard]] double measurementDeviation(const TimeGrid& grid, const StateNoise& noise, std::size_t state);
/// The same with the process noise of one step.
[[nodiscard]] double stepDeviation(const TimeGrid& grid, const StateNoise& noise, std::size_t state);

/// Fits the noise by penalised maximum likelihood. Returns minus the log-likelihood plus the penalty, in nats.
double fitNoise(const TimeGrid& grid, const LinearSteps& steps, SystemNoise& noise, const Budget& budget);

}  // namespace blockfit
