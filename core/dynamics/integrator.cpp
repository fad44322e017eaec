#include "core/dynamics/integrator.h"

#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

/// An adaptive solver takes long steps through a quiet stretch, and would miss whatever acts within one. Rates that
/// depend on the clock may do so at any time that they were fitted to.
std::vector<double> breakpointsWithin(const TimeSeries& series, std::span<const Signal> drives, double from,
                                      double to) {
    std::vector<double> all;
    const auto add = [&](std::span<const double> times) {
        for (auto time = std::ranges::upper_bound(times, from); time != times.end() && *time < to; ++time)
            all.push_back(*time);
    };
    for (const Signal& drive : drives) add(drive.breakpoints());
    if (series.roles.usesClock)
        for (const SeriesRun& run : series.runs) add(run.times);
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
}

}  // namespace

/// It works in each state's own scale, so that one tolerance serves them all.
struct Integrator::Solver {
    using State = std::vector<double>;
    using Stepper = boost::numeric::odeint::controlled_runge_kutta<boost::numeric::odeint::runge_kutta_dopri5<State>>;
    static constexpr double smallestShare = 1e-3;  // of its scale, down to which a state keeps its relative accuracy

    Solver(std::size_t size, double tolerance)
        : stepper(Stepper::error_checker_type(smallestShare * tolerance, tolerance)), state(size), slope(size),
          nextState(size), nextSlope(size), unscaled(size) {}

    Stepper stepper;
    State state;
    State slope;
    State nextState;
    State nextSlope;
    State unscaled;
    double step = std::numeric_limits<double>::infinity();
};

Integrator::Integrator(const TimeSeries& series, const Rates& equations, double tolerance, std::size_t mostSteps)
    : m_series(series), m_rates(equations.begin(), equations.end()), m_variables(series.variables()),
      m_stepsLeft(mostSteps), m_solver(std::make_unique<Solver>(series.dimensions(), tolerance)) {}

Integrator::~Integrator() = default;

const double* Integrator::variablesAt(const double* state, double time, bool ending) {
    const std::size_t size = m_series.dimensions();
    if (size == m_variables.size()) return state;
    std::copy_n(state, size, m_variables.begin());
    if (m_series.roles.usesClock) m_variables.back() = time;
    if (ending) time = std::nextafter(time, -std::numeric_limits<double>::infinity());
    for (std::size_t i = 0; i < m_drives.size(); ++i) m_variables[size + i] = m_drives[i].at(time);
    return m_variables.data();
}

bool Integrator::advance(double* state, double from, double to) {
    Solver& solver = *m_solver;
    const std::vector<double>& scales = m_series.scales;
    const std::size_t size = scales.size();
    const std::size_t positions = size - m_rates.size();
    const double span = to - from;
    const auto system = [&](const Solver::State& scaled, Solver::State& slope, double elapsed) {
        for (std::size_t i = 0; i < size; ++i) solver.unscaled[i] = scaled[i] * scales[i];
        const double time = std::min(from + elapsed, to);
        const double* point = variablesAt(solver.unscaled.data(), time, time == to);
        for (std::size_t i = 0; i < size; ++i)
            slope[i] = (i < positions ? point[positions + i] : m_rates[i - positions].at(point)) / scales[i];
    };
    const auto isFinite = [](const Solver::State& values) {
        return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
    };
    for (std::size_t i = 0; i < size; ++i) solver.state[i] = state[i] / scales[i];
    system(solver.state, solver.slope, 0);
    if (!isFinite(solver.slope)) return false;
    constexpr double shortestStep = 1e-13;
    for (double elapsed = 0; elapsed < span;) {
        if (m_stepsLeft == 0 || solver.step < shortestStep * span) return false;
        --m_stepsLeft;
        const bool last = solver.step >= span - elapsed;
        const double tried = last ? span - elapsed : solver.step;
        double step = tried;
        double time = elapsed;
        const bool accepted = solver.stepper.try_step(system, solver.state, solver.slope, time, solver.nextState,
                                                      solver.nextSlope, step) == boost::numeric::odeint::success;
        if (!isFinite(solver.nextState) || !isFinite(solver.nextSlope)) {
            solver.step = tried / 4;
            continue;
        }
        solver.step = accepted && last ? std::max(solver.step, step) : step;
        if (!accepted) continue;
        elapsed = last ? span : time;
        solver.state.swap(solver.nextState);
        solver.slope.swap(solver.nextSlope);
    }
    for (std::size_t i = 0; i < size; ++i) state[i] = solver.state[i] * scales[i];
    return true;
}

Columns integrated(const TimeSeries& series, const Rates& equations, std::vector<double> start,
                   std::span<const double> times, std::span<const Signal> drives) {
    constexpr double tolerance = 1e-10;
    constexpr std::size_t stepsForAnyPath = 200'000;
    constexpr std::size_t stepsForATime = 10;
    constexpr std::size_t stepsForABreak = 50;
    const std::vector<double> breaks = breakpointsWithin(series, drives, times.front(), times.back());
    Integrator integrator(series, equations, tolerance,
                          stepsForAnyPath + stepsForATime * times.size() + stepsForABreak * breaks.size());
    integrator.driveBy(drives);
    Columns path(start.size(), std::vector(times.size(), std::numeric_limits<double>::quiet_NaN()));
    double now = times.front();
    auto next = breaks.begin();
    for (std::size_t k = 0; k < times.size(); ++k) {
        while (now < times[k]) {
            const double stop = next != breaks.end() && *next <= times[k] ? *next++ : times[k];
            if (!integrator.advance(start.data(), now, stop)) return path;
            now = stop;
        }
        for (std::size_t i = 0; i < start.size(); ++i) path[i][k] = start[i];
    }
    return path;
}

std::vector<double> integratedTo(const TimeSeries& series, const Rates& equations, std::vector<double> start,
                                 double from, double to, std::span<const Signal> drives) {
    std::vector<double> end;
    for (const std::vector<double>& column :
         integrated(series, equations, std::move(start), std::array{from, to}, drives))
        end.push_back(column.back());
    return end;
}

}  // namespace blockfit
