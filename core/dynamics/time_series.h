#pragma once

#include "core/dynamics/signal.h"
#include "core/problem/problem.h"

namespace blockfit {

/// States and velocities together. The filter's work grows with the cube of their number.
constexpr std::size_t mostDimensions = 12;
constexpr std::size_t fewestSeriesRows = 12;

/// The part that the columns of a time series play. Its problem has the clock as its target, and as its inputs the
/// states and then the driving inputs.
struct SeriesRoles {
    std::size_t states = 0;
    int order = 1;           ///< With 2, each state has a velocity that was not measured.
    bool hasRuns = false;    ///< Whether the problem's first label tells runs apart.
    bool usesClock = false;  ///< Whether the rates may depend on the clock itself.
    bool operator==(const SeriesRoles&) const = default;
};

/// The rows of a run at one time, for one state.
struct Replicates {
    double count = 1;
    double squares = 0;  ///< The sum of their squared distances from their mean: the pure error.
};

/// One experiment, with its rows in the order of its clock. Rows at one time are replicates.
struct SeriesRun {
    std::string name;
    std::vector<std::uint32_t> rows;       ///< Of the problem.
    Columns measured;                      ///< Each state at each of those.
    std::vector<double> times;             ///< All different.
    std::vector<std::uint32_t> firstRows;  ///< For each time, where its rows start in `rows`; and then their end.
    Columns states;                        ///< Each state's mean at each time.
    std::vector<Signal> drives;

    [[nodiscard]] std::span<const double> measuredAt(std::size_t state, std::size_t time) const {
        return std::span(measured[state]).subspan(firstRows[time], firstRows[time + 1] - firstRows[time]);
    }
    /// Rows that agree in every state are copies of one measurement, and count once.
    [[nodiscard]] Replicates replicatesAt(std::size_t state, std::size_t time) const;
    /// The time of each row.
    [[nodiscard]] std::vector<double> rowTimes() const;
    /// The same run at the times from `begin` up to `end`.
    [[nodiscard]] SeriesRun part(std::size_t begin, std::size_t end) const;
};

/// States measured against a clock. The variables of its equations are the states, their velocities if the order is 2,
/// the driving inputs, and the clock if it is used.
struct TimeSeries {
    SeriesRoles roles;
    std::vector<SeriesRun> runs;
    std::vector<double> scales;       ///< The typical size of each state and velocity.
    std::vector<double> resolutions;  ///< For each state, the error that a solver may leave in an exact series.

    /// Throws InputError, naming the line, if the clock runs backwards in a run, or the rows are too few.
    TimeSeries(const Problem& problem, const SeriesRoles& parts);

    [[nodiscard]] std::size_t states() const { return roles.states; }
    [[nodiscard]] std::size_t dimensions() const { return roles.states * roles.order; }
    [[nodiscard]] std::size_t variables() const { return dimensions() + runs.front().drives.size() + roles.usesClock; }
    [[nodiscard]] std::size_t rows() const;
    /// The same with replicates counted once.
    [[nodiscard]] std::size_t times() const;
    /// The variable whose rate a state's equation gives: the state, or its velocity.
    [[nodiscard]] std::size_t forcedBy(std::size_t state) const { return dimensions() - states() + state; }
    /// The problem's rows, ascending, at which a state leaps far out and straight back, as at a bad reading.
    /// A peak that has a tail, that follows a jump of an input, or that its replicates confirm, is none.
    [[nodiscard]] std::vector<std::uint32_t> spikes() const;
    /// Whether a state rises and falls, or falls and rises, by clearly more than its noise within one run.
    [[nodiscard]] bool turnsBack(std::size_t state) const;
};

}  // namespace blockfit
