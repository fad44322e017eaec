#pragma once

#include "core/dynamics/rate_tape.h"
#include "core/dynamics/time_series.h"

namespace blockfit {

/// One formula for each state of a time series: its rate of change, or its acceleration if the order is 2.
using Rates = std::vector<Expression>;

/// Integrates equations by Dormand and Prince's adaptive method, with a cap on the work. Give each thread its own.
class Integrator {
public:
    /// `mostSteps` is for the object's whole life, so a stiff system fails quickly.
    Integrator(const TimeSeries& series, const Rates& equations, double tolerance, std::size_t mostSteps);
    Integrator(const Integrator&) = delete;
    Integrator& operator=(const Integrator&) = delete;
    ~Integrator();

    /// The driving inputs from here on. They must outlive their use.
    void driveBy(std::span<const Signal> drives) { m_drives = drives; }
    /// Moves the states and velocities forward. False if they blow up or become undefined, or the steps run out.
    [[nodiscard]] bool advance(double* state, double from, double to);
    /// All the variables at a time. With `ending`, an input that jumps just then has not yet jumped. Valid until the
    /// next call.
    [[nodiscard]] const double* variablesAt(const double* state, double time, bool ending = false);
    [[nodiscard]] RateTape& rate(std::size_t state) { return m_rates[state]; }

private:
    struct Solver;

    const TimeSeries& m_series;
    std::vector<RateTape> m_rates;
    std::span<const Signal> m_drives;
    std::vector<double> m_variables;
    std::size_t m_stepsLeft;
    std::unique_ptr<Solver> m_solver;
};

/// A column for each state and velocity, with a value for each of the ascending `times`. It starts at the first of
/// them, and is NaN from wherever it blows up or its work runs out. No step crosses a breakpoint of an input.
[[nodiscard]] Columns integrated(const TimeSeries& series, const Rates& equations, std::vector<double> start,
                                 std::span<const double> times, std::span<const Signal> drives);
/// The same at one time, which is not before `from`.
[[nodiscard]] std::vector<double> integratedTo(const TimeSeries& series, const Rates& equations,
                                               std::vector<double> start, double from, double to,
                                               std::span<const Signal> drives);

}  // namespace blockfit
