#pragma once

#include "core/base/budget.h"
#include "core/dynamics/kalman_filter.h"

namespace blockfit {

/// The drift that gives the filter a memory of about so many rows, beside measurements of this deviation.
[[nodiscard]] double processNoiseFor(const TimeGrid& grid, double deviation, double memory);
/// That of a typical measurement of a state.
[[nodiscard]] double measurementDeviation(const TimeGrid& grid, const StateNoise& noise, std::size_t state);
/// The same with the drift of one step.
[[nodiscard]] double stepDeviation(const TimeGrid& grid, const StateNoise& noise, std::size_t state);

/// Moves the noise to the account that describes the rows most briefly, and returns the nats of rows and account.
double fitNoise(const TimeGrid& grid, const LinearSteps& steps, SystemNoise& noise, const Budget& budget);

}  // namespace blockfit
