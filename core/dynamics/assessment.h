#pragma once

#include "core/dynamics/system_objective.h"
#include "core/score/summary.h"

namespace blockfit {

struct StateReport {
    StateNoise noise;
    Finding finding = Finding::Approximate;
    Errors nextRow;    ///< One step ahead: of predicting each fitted row from those before it.
    Errors simulated;  ///< Of one integration from the start of each run, on all its rows.
    /// Of integrating on through the last rows of each run, with constants fitted to the rows before them.
    ExpectedError forecast;
};

/// How well a system fits a time series.
struct SystemReport {
    Rates equations;
    std::vector<StateReport> states;
    Finding finding = Finding::Approximate;
    std::size_t rows = 0;  ///< That the constants were fitted to.
    /// For each run, the smoothed states and velocities at its first row, and at its last.
    std::vector<std::vector<double>> starts;
    std::vector<std::vector<double>> ends;
};

/// The same equations, with their constants fitted to another grid.
[[nodiscard]] SystemFit refittedOn(const TimeSeries& series, const TimeGrid& grid, SystemFit fit, Budget& budget);

/// An exact system with round numbers for its constants, if it stays exact with them.
[[nodiscard]] RankedSystem withRoundNumbers(const TimeSeries& series, const TimeGrid& grid, RankedSystem system,
                                            std::span<const EquationRules> rules, Budget& budget);

/// The verdict on several equations together.
[[nodiscard]] Finding jointFinding(std::span<const Finding> findings);

/// All but the forecasts. `fit` is to `grid`, and can be integrated.
[[nodiscard]] SystemReport assess(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit);

/// The smoothed states and velocities at a time within a run, from the rows around it, by the report's equations. They
/// are NaN if those blow up between the last row before it and that time.
[[nodiscard]] std::vector<double> stateAt(const TimeSeries& series, const SystemReport& report, std::size_t run,
                                          double time);

/// For each state, the errors on the rows beyond the first `share` of each run. `fit` is to `leading`, their grid.
[[nodiscard]] std::vector<Errors> forecastErrors(const TimeSeries& series, const TimeGrid& leading,
                                                 const SystemFit& fit, double share);

/// A state's equation as a regression table, for plots and steering. At each row of the grid, the inputs are the
/// variables on `path`, which is smoothedPath(). The target is the fitted rate plus a finite difference of the
/// residuals.
[[nodiscard]] Samples rateSamples(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit,
                                  std::span<const double> path, std::size_t state);

}  // namespace blockfit
