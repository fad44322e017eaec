#include "core/dynamics/system_fit.h"

#include "core/base/statistics.h"
#include "core/dynamics/noise_fit.h"
#include "core/fit/normal_equations.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

/// What a pass is charged, in evaluations that take about as long.
constexpr std::uint64_t chargeForAPass = 100;

double toleranceFor(const TimeSeries& series, const TimeGrid& grid, const SystemNoise& noise) {
    constexpr double shareOfNoise = 2e-4;
    constexpr double finest = 5e-11;
    double tolerance = 1e-5;
    for (std::size_t i = 0; i < noise.size(); ++i)
        tolerance = std::min(tolerance, shareOfNoise * stepDeviation(grid, noise[i], i) / series.scales[i]);
    return std::max(tolerance, finest);
}

double squaresOf(const FilterPass& pass) {
    const std::vector<double>& residuals = pass.filter().residuals();
    return pass.succeeded() ? kernels().dot(residuals.data(), residuals.data(), residuals.size())
                            : std::numeric_limits<double>::infinity();
}

SystemFit movedBy(SystemFit fit, std::span<const double> step) {
    for (Expression& equation : fit.equations) {
        const std::vector<std::size_t> unknowns = unknownsOf(equation);
        if (unknowns.empty()) continue;
        std::vector<double> values = equation.fittedValues();
        for (std::size_t i = 0; i < values.size(); ++i) values[i] += step[unknowns[i]];
        equation.setFittedValues(values);
        step = step.subspan(std::ranges::max(unknowns) + 1);
    }
    for (std::size_t i = 0; i < fit.velocities.size(); ++i) fit.velocities[i] += step[i];
    return fit;
}

/// Levenberg-Marquardt on the innovations, with the noise held. Returns whether it moved.
bool descend(const TimeSeries& series, const TimeGrid& grid, SystemFit& fit, FilterPass& pass, Budget& budget) {
    constexpr int mostTrials = 7;
    constexpr int mostRefusals = 3;
    constexpr double leastGain = 0.05;  // nats
    constexpr double firstDamping = 1e-4;
    constexpr double dampingFactor = 30;
    const std::size_t count = pass.unknowns();
    const std::size_t rows = grid.values.size();
    ArrayPool jacobian;
    jacobian.reshape(count, rows);
    NormalEquations equations;
    std::vector<double> gradient(count);
    double damping = 0;
    bool moved = false;
    bool stale = true;
    for (int trial = 0, refusals = 0; count > 0 && trial < mostTrials && refusals < mostRefusals; ++trial) {
        if (budget.spent()) break;
        if (std::exchange(stale, false)) {
            for (std::size_t p = 0; p < count; ++p) pass.respond(pass.filter(), p, jacobian[p]);
            if (!equations.assemble(jacobian, 0, count, rows)) break;
            kernels().dots(pass.filter().residuals().data(), jacobian[0], jacobian.stride(), count, gradient.data(),
                           rows);
        }
        equations.factorize(damping, count);
        std::vector<double> step = gradient;
        equations.solve(step);
        const double squares = squaresOf(pass);
        const double promised = kernels().dot(step.data(), gradient.data(), count);
        if (!(promised / squares * static_cast<double>(rows) / 2 > leastGain)) break;
        SystemFit next = movedBy(fit, step);
        FilterPass nextPass(series, grid, next);
        budget.charge(chargeForAPass);
        if (squaresOf(nextPass) < squares) {
            fit = std::move(next);
            pass = std::move(nextPass);
            damping /= dampingFactor;
            moved = stale = true;
        } else {
            damping = std::max(firstDamping, damping * dampingFactor * dampingFactor);
            ++refusals;
        }
    }
    return moved;
}

std::vector<double> correlationsOf(const TimeGrid& grid, const KalmanFilter& filter) {
    std::vector<double> correlations;
    for (std::size_t i = 0; i < grid.states; ++i) {
        double last = 0;
        double products = 0;
        double squares = 0;
        for (std::size_t k = 0; k < grid.size(); ++k) {
            if (!grid.points[k].observed) continue;
            const double residual = filter.residuals()[k * grid.states + i];
            products += residual * std::exchange(last, residual);
            squares += residual * residual;
        }
        correlations.push_back(squares > 0 ? products / squares : 0);
    }
    return correlations;
}

}  // namespace

FilterPass::FilterPass(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit,
                       std::span<const double> path)
    : m_grid(&grid), m_steps(grid), m_filter(grid, fit.noise), m_velocities(fit.velocities.size()),
      m_jacobians(nodesInAStep * grid.dimensions * grid.dimensions) {
    constexpr std::size_t stepsForAPoint = 150;
    const std::size_t d = grid.dimensions;
    Integrator integrator(series, fit.equations, toleranceFor(series, grid, fit.noise), stepsForAPoint * grid.size());
    for (std::size_t i = 0; i < grid.states; ++i) m_owners.insert(m_owners.end(), integrator.rate(i).unknowns(), i);
    m_slopes.resize(m_owners.size() * grid.size() * nodesInAStep);
    auto velocity = fit.velocities.begin();
    for (std::size_t point = 0; point < grid.size(); ++point) {
        if (grid.points[point].first) {
            integrator.driveBy(series.runs[grid.points[point].run].drives);
            for (std::size_t i = 0; i < d; ++i) {
                const double start = i < grid.states ? grid.values[point * grid.states + i] : *velocity++;
                for (std::size_t n = 0; n < nodesInAStep; ++n) m_steps.node(point, n)[i] = start;
            }
        } else if (!step(integrator, point, path.empty() ? m_filter.state() : &path[(point - 1) * d])) {
            return;
        }
        m_filter.take(point, m_steps);
    }
    m_succeeded = std::isfinite(m_filter.nats());
}

bool FilterPass::step(Integrator& integrator, std::size_t point, const double* start) {
    const std::size_t d = m_grid->dimensions;
    const std::size_t positions = d - m_grid->states;
    const std::size_t nodes = m_grid->size() * nodesInAStep;
    const double from = m_grid->points[point - 1].time;
    const double to = m_grid->points[point].time;
    const std::array times{from, std::midpoint(from, to), to};
    std::ranges::fill(m_jacobians, 0.0);
    for (std::size_t n = 0; n < nodesInAStep; ++n) {
        double* state = m_steps.node(point, n);
        std::copy_n(n == 0 ? start : state - d, d, state);
        if (n > 0 && !integrator.advance(state, times[n - 1], times[n])) return false;
        const double* variables = integrator.variablesAt(state, times[n], n + 1 == nodesInAStep);
        double* jacobian = &m_jacobians[n * d * d];
        for (std::size_t i = 0; i < positions; ++i) jacobian[i * d + positions + i] = 1;
        for (std::size_t i = 0, unknown = 0; i < m_grid->states; ++i) {
            RateTape& rate = integrator.rate(i);
            (void)rate.at(variables);
            double* slopes = rate.unknowns() > 0 ? &m_slopes[unknown * nodes + point * nodesInAStep + n] : nullptr;
            rate.addSlopes(jacobian + (positions + i) * d, d, slopes, nodes);
            unknown += rate.unknowns();
        }
    }
    m_steps.setStep(point, to - from, m_jacobians.data());
    return true;
}

void FilterPass::respond(const KalmanFilter& filter, std::size_t unknown, double* out) const {
    const std::size_t states = m_grid->states;
    if (unknown < m_owners.size())
        return filter.respond(m_steps, m_grid->dimensions - states + m_owners[unknown],
                              &m_slopes[unknown * m_grid->size() * nodesInAStep], out);
    const std::size_t velocity = unknown - m_owners.size();
    std::size_t point = 0;
    for (std::size_t stretch = 0; stretch < velocity / states;) stretch += m_grid->points[++point].first;
    filter.respondToStart(m_steps, point, states + velocity % states, out);
}

SystemFit fitSystem(const TimeSeries& series, const TimeGrid& grid, SystemFit start, Budget& budget, double hopeless) {
    constexpr int mostStages = 6;
    constexpr double leastGain = 1.5;
    constexpr double hopeForTheNextStage = 25;
    SystemFit fit = std::move(start);
    fit.nats = std::numeric_limits<double>::infinity();
    SystemFit best = fit;
    for (int stage = 0; stage < mostStages && (stage == 0 || !budget.spent()); ++stage) {
        FilterPass pass(series, grid, fit);
        if (!pass.succeeded()) break;
        const double before = pass.filter().nats();
        const bool moved = descend(series, grid, fit, pass, budget);
        const SystemNoise earlier = fit.noise;
        fit.nats = fitNoise(grid, pass.steps(), fit.noise, budget);
        budget.charge(4 * chargeForAPass);
        const KalmanFilter filter = KalmanFilter(grid, fit.noise).takeAll(pass.steps());
        fit.correlations = correlationsOf(grid, filter);
        // The first stage linearises about a path from the starting noise, so the second one's likelihood replaces it
        // even if worse.
        if (stage == 1 || fit.nats < best.nats) best = fit;
        const double gain = before - filter.nats();
        if (gain < leastGain || (!moved && fit.noise == earlier)) break;
        if (fit.nats > hopeless + hopeForTheNextStage + (stage == 0 ? gain : 0)) break;
    }
    return best;
}

std::vector<double> smoothedPath(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit) {
    const FilterPass pass(series, grid, fit);
    return pass.succeeded() ? pass.filter().smoothed(pass.steps()) : std::vector<double>();
}

SystemFit withInflatedNoise(const TimeGrid& grid, SystemFit fit) {
    for (std::size_t i = 0; i < fit.noise.size(); ++i) {
        constexpr double shareOfAStep = 0.2;
        constexpr double memory = 1;
        StateNoise& noise = fit.noise[i];
        if (noise.absolute == 0 && noise.relative == 0) noise.absolute = shareOfAStep * stepDeviation(grid, noise, i);
        noise.process = processNoiseFor(grid, measurementDeviation(grid, noise, i), memory);
    }
    return fit;
}

SystemFit interpolatingSystem(const TimeSeries& series, const TimeGrid& grid) {
    SystemFit fit{Rates(grid.states, Expression::number(0)), {}, grid.startingVelocities()};
    for (std::size_t i = 0; i < grid.states; ++i) {
        std::vector<double> changes;
        for (std::size_t k = 1; k < grid.size(); ++k)
            if (!grid.points[k].first)
                changes.push_back(grid.values[k * grid.states + i] - grid.values[(k - 1) * grid.states + i]);
        constexpr double shareOfAChange = 0.1;
        const double change = std::max(rootMeanSquareOf(changes), series.resolutions[i]);
        fit.noise.push_back({shareOfAChange * change, 0, processNoiseFor(grid, change, 1)});
    }
    return fit;
}

SystemFit emptySystem(const TimeSeries& series, const TimeGrid& grid, Budget& budget) {
    return fitSystem(series, grid, interpolatingSystem(series, grid), budget);
}

}  // namespace blockfit
