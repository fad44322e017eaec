#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// States and velocities together. The filter's work grows with the cube of their number.
constexpr std::size_t mostDimensions = 12;
constexpr std::size_t fewestLogRows = 12;

/// The part that the columns of a log play. Its problem has the clock as its target, and as its inputs the states and
/// then the driving inputs.
struct LogRoles {
    std::size_t states = 0;
    int order = 1;           ///< With 2, each state has a velocity that was not measured.
    bool hasRuns = false;    ///< Whether the problem's first label tells runs apart.
    bool usesClock = false;  ///< Whether the rates may depend on the clock itself.
    bool operator==(const LogRoles&) const = default;
};

/// A quantity that is given at some times, and needed between them.
class Signal {
public:
    /// The times ascend.
    Signal(std::vector<double> times, std::vector<double> values);

    /// One that mostly repeats its last value is held until the next time. Any other follows a polynomial through the
    /// nearest six values. Beyond the ends it is held.
    [[nodiscard]] double at(double time) const;
    [[nodiscard]] bool covers(double from, double until) const {
        return from >= m_times.front() && until <= m_times.back();
    }
    /// The typical error of at(), over the spread of the values.
    [[nodiscard]] double roughness() const;

private:
    [[nodiscard]] double through(std::size_t count, std::size_t after, double time) const;

    std::vector<double> m_times;
    std::vector<double> m_values;
    bool m_held = false;
};

/// One experiment, with its rows in the order of its clock.
struct LogRun {
    std::string name;
    std::vector<std::uint32_t> rows;  ///< Of the problem.
    std::vector<double> times;
    Columns states;
    std::vector<Signal> drives;
};

/// States measured against a clock. The variables of its equations are the states, their velocities if the order is 2,
/// the driving inputs, and the clock if it is used.
struct Log {
    LogRoles roles;
    std::vector<LogRun> runs;
    std::vector<double> scales;       ///< The typical size of each state and velocity.
    std::vector<double> resolutions;  ///< For each state, the error that a solver may leave in an exact log.

    /// Throws InputError, naming the line, if the clock repeats or runs backwards in a run, or the rows are too few.
    Log(const Problem& problem, const LogRoles& parts);

    [[nodiscard]] std::size_t states() const { return roles.states; }
    [[nodiscard]] std::size_t dimensions() const { return roles.states * roles.order; }
    [[nodiscard]] std::size_t variables() const { return dimensions() + runs.front().drives.size() + roles.usesClock; }
    [[nodiscard]] std::size_t rows() const;
    /// The variable whose rate a state's equation gives: the state, or its velocity.
    [[nodiscard]] std::size_t forcedBy(std::size_t state) const { return dimensions() - states() + state; }
    /// The problem's rows, ascending, at which a state leaps far out and straight back, as at a bad reading.
    [[nodiscard]] std::vector<std::uint32_t> spikes() const;
    /// Whether a state rises and falls, or falls and rises, by clearly more than its noise within one run.
    [[nodiscard]] bool turnsBack(std::size_t state) const;
};

}  // namespace blockfit
