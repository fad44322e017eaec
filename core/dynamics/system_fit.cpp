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

double toleranceFor(const TimeSeries& series, const Track& track, const SystemNoise& noise) {
    constexpr double shareOfNoise = 2e-4;
    constexpr double finest = 5e-11;
    double tolerance = 1e-5;
    for (std::size_t i = 0; i < noise.size(); ++i)
        tolerance = std::min(tolerance, shareOfNoise * stepDeviation(track, noise[i], i) / series.scales[i]);
    return std::max(tolerance, finest);
}

double squaresOf(const Pass& pass) {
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

/// Levenberg-Marquardt on the filter's errors, with the noise held. Returns whether it moved.
bool descend(const TimeSeries& series, const Track& track, SystemFit& fit, Pass& pass, Budget& budget) {
    constexpr int mostTrials = 7;
    constexpr int mostRefusals = 3;
    constexpr double leastGain = 0.05;  // nats
    constexpr double firstDamping = 1e-4;
    constexpr double dampingFactor = 30;
    const std::size_t count = pass.unknowns();
    const std::size_t rows = track.values.size();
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
        Pass nextPass(series, track, next);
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

std::vector<double> correlationsOf(const Track& track, const Filter& filter) {
    std::vector<double> correlations;
    for (std::size_t i = 0; i < track.states; ++i) {
        double last = 0;
        double products = 0;
        double squares = 0;
        for (std::size_t k = 0; k < track.size(); ++k) {
            if (!track.points[k].observed) continue;
            const double residual = filter.residuals()[k * track.states + i];
            products += residual * std::exchange(last, residual);
            squares += residual * residual;
        }
        correlations.push_back(squares > 0 ? products / squares : 0);
    }
    return correlations;
}

}  // namespace

Pass::Pass(const TimeSeries& series, const Track& track, const SystemFit& fit, std::span<const double> path)
    : m_track(&track), m_steps(track), m_filter(track, fit.noise), m_velocities(fit.velocities.size()),
      m_jacobians(nodesInAStep * track.dimensions * track.dimensions) {
    constexpr std::size_t stepsForAPoint = 150;
    const std::size_t d = track.dimensions;
    Flow flow(series, fit.equations, toleranceFor(series, track, fit.noise), stepsForAPoint * track.size());
    for (std::size_t i = 0; i < track.states; ++i) m_owners.insert(m_owners.end(), flow.rate(i).unknowns(), i);
    m_slopes.resize(m_owners.size() * track.size() * nodesInAStep);
    auto velocity = fit.velocities.begin();
    for (std::size_t point = 0; point < track.size(); ++point) {
        if (track.points[point].first) {
            flow.driveBy(series.runs[track.points[point].run].drives);
            for (std::size_t i = 0; i < d; ++i) {
                const double start = i < track.states ? track.values[point * track.states + i] : *velocity++;
                for (std::size_t n = 0; n < nodesInAStep; ++n) m_steps.node(point, n)[i] = start;
            }
        } else if (!step(flow, point, path.empty() ? m_filter.state() : &path[(point - 1) * d])) {
            return;
        }
        m_filter.take(point, m_steps);
    }
    m_succeeded = std::isfinite(m_filter.nats());
}

bool Pass::step(Flow& flow, std::size_t point, const double* start) {
    const std::size_t d = m_track->dimensions;
    const std::size_t positions = d - m_track->states;
    const std::size_t nodes = m_track->size() * nodesInAStep;
    const double from = m_track->points[point - 1].time;
    const double to = m_track->points[point].time;
    const std::array times{from, std::midpoint(from, to), to};
    std::ranges::fill(m_jacobians, 0.0);
    for (std::size_t n = 0; n < nodesInAStep; ++n) {
        double* state = m_steps.node(point, n);
        std::copy_n(n == 0 ? start : state - d, d, state);
        if (n > 0 && !flow.advance(state, times[n - 1], times[n])) return false;
        const double* variables = flow.variablesAt(state, times[n], n + 1 == nodesInAStep);
        double* jacobian = &m_jacobians[n * d * d];
        for (std::size_t i = 0; i < positions; ++i) jacobian[i * d + positions + i] = 1;
        for (std::size_t i = 0, unknown = 0; i < m_track->states; ++i) {
            Rate& rate = flow.rate(i);
            (void)rate.at(variables);
            double* slopes = rate.unknowns() > 0 ? &m_slopes[unknown * nodes + point * nodesInAStep + n] : nullptr;
            rate.addSlopes(jacobian + (positions + i) * d, d, slopes, nodes);
            unknown += rate.unknowns();
        }
    }
    m_steps.setStep(point, to - from, m_jacobians.data());
    return true;
}

void Pass::respond(const Filter& filter, std::size_t unknown, double* out) const {
    const std::size_t states = m_track->states;
    if (unknown < m_owners.size())
        return filter.respond(m_steps, m_track->dimensions - states + m_owners[unknown],
                              &m_slopes[unknown * m_track->size() * nodesInAStep], out);
    const std::size_t velocity = unknown - m_owners.size();
    std::size_t point = 0;
    for (std::size_t stretch = 0; stretch < velocity / states;) stretch += m_track->points[++point].first;
    filter.respondToStart(m_steps, point, states + velocity % states, out);
}

SystemFit fitSystem(const TimeSeries& series, const Track& track, SystemFit start, Budget& budget, double hopeless) {
    constexpr int mostStages = 6;
    constexpr double leastGain = 1.5;
    constexpr double hopeForTheNextStage = 25;
    SystemFit fit = std::move(start);
    fit.nats = std::numeric_limits<double>::infinity();
    SystemFit best = fit;
    for (int stage = 0; stage < mostStages && (stage == 0 || !budget.spent()); ++stage) {
        Pass pass(series, track, fit);
        if (!pass.succeeded()) break;
        const double before = pass.filter().nats();
        const bool moved = descend(series, track, fit, pass, budget);
        const SystemNoise earlier = fit.noise;
        fit.nats = fitNoise(track, pass.steps(), fit.noise, budget);
        budget.charge(4 * chargeForAPass);
        const Filter filter = Filter(track, fit.noise).takeAll(pass.steps());
        fit.correlations = correlationsOf(track, filter);
        // A later stage has the filter follow the path that its own noise gives, so its figure is the truer one.
        if (stage == 1 || fit.nats < best.nats) best = fit;
        const double gain = before - filter.nats();
        if (gain < leastGain || (!moved && fit.noise == earlier)) break;
        if (fit.nats > hopeless + hopeForTheNextStage + (stage == 0 ? gain : 0)) break;
    }
    return best;
}

std::vector<double> likeliestPath(const TimeSeries& series, const Track& track, const SystemFit& fit) {
    const Pass pass(series, track, fit);
    return pass.succeeded() ? pass.filter().smoothed(pass.steps()) : std::vector<double>();
}

SystemFit loosened(const Track& track, SystemFit fit) {
    for (std::size_t i = 0; i < fit.noise.size(); ++i) {
        constexpr double shareOfAStep = 0.2;
        constexpr double memory = 1;
        StateNoise& noise = fit.noise[i];
        if (noise.absolute == 0 && noise.relative == 0) noise.absolute = shareOfAStep * stepDeviation(track, noise, i);
        noise.drift = driftFor(track, measurementDeviation(track, noise, i), memory);
    }
    return fit;
}

SystemFit trustingSystem(const TimeSeries& series, const Track& track) {
    SystemFit fit{Equations(track.states, Expression::number(0)), {}, track.startingVelocities()};
    for (std::size_t i = 0; i < track.states; ++i) {
        std::vector<double> changes;
        for (std::size_t k = 1; k < track.size(); ++k)
            if (!track.points[k].first)
                changes.push_back(track.values[k * track.states + i] - track.values[(k - 1) * track.states + i]);
        constexpr double shareOfAChange = 0.1;
        const double change = std::max(rootMeanSquareOf(changes), series.resolutions[i]);
        fit.noise.push_back({shareOfAChange * change, 0, driftFor(track, change, 1)});
    }
    return fit;
}

SystemFit emptySystem(const TimeSeries& series, const Track& track, Budget& budget) {
    return fitSystem(series, track, trustingSystem(series, track), budget);
}

}  // namespace blockfit
