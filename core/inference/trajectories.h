#pragma once

#include "core/base/note.h"
#include "core/project/project.h"
#include "core/table/table.h"

namespace blockfit {

// What there is to plot of a system, from the models in hand. Bad requests throw InputError.

struct Trajectory {
    std::vector<double> times;
    Columns values;  ///< One for each of systemVariables(). NaN from wherever the equations blow up.
};

/// One run, as measured and as integrated from its start. Any two columns of either make a phase plot.
struct SimulatedRun {
    std::string name;
    Trajectory measured;  ///< Only the states: velocities are not measured.
    Trajectory simulated;
};
/// Each integration has so many evenly spaced times.
[[nodiscard]] std::vector<SimulatedRun> simulatedRuns(const Project& project, std::size_t times = 1000);

struct PhaseArrow {
    std::array<double, 2> at;
    std::array<double, 2> rate;
};
/// The flow on a grid over the ranges of two of systemVariables(), with every other variable at its median.
[[nodiscard]] std::vector<PhaseArrow> phaseField(const Project& project, std::size_t across, std::size_t up,
                                                 std::size_t side = 15);

struct ForecastRequest {
    /// By name or symbol: a state's or a velocity's starting value, or a constant value for a driving input.
    /// Whatever is not named starts from its value at `from`, in the last run that has begun by then.
    std::vector<std::pair<std::string, double>> values;
    std::optional<double> from;   ///< The end of the last run, if unset.
    std::optional<double> until;  ///< As long again as that run, if unset.
    std::size_t rows = 201;
    /// The clock and the driving inputs, found and converted as by predict(). Without it they are that run's.
    const Table* drives = nullptr;
};

struct Forecast {
    Trajectory trajectory;
    Notes notes;  ///< What was converted, and where it leaves the fitted ranges.
};
[[nodiscard]] Forecast forecast(const Project& project, const ForecastRequest& request);

/// As CSV, with the clock first. A clock of dates is followed by the time elapsed.
void writeTrajectory(std::ostream& out, const Project& project, const Trajectory& trajectory);

}  // namespace blockfit
