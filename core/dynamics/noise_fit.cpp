#include "core/dynamics/noise_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

/// A penalty for each noise component. Process noise costs most, since it could otherwise absorb any faint term.
double costOfNoise(const SystemNoise& noise) {
    constexpr double forProcessNoise = 6;
    constexpr double forAMeasurement = 1.5;
    double nats = 0;
    for (const StateNoise& each : noise)
        nats += forProcessNoise * (each.process > 0) + forAMeasurement * ((each.absolute > 0) + (each.relative > 0));
    return nats;
}

/// A pattern search on the ratios of each state's noise components. Their common scale is profiled out, from the mean
/// square of the innovations.
class NoiseSearch {
public:
    NoiseSearch(const TimeGrid& grid, const LinearSteps& steps, SystemNoise& noise)
        : m_grid(grid), m_steps(steps), m_best(noise), m_rows(grid.predictedMeasurements()) {}

    double run(const Budget& budget) {
        offer(m_best);
        SystemNoise steady = m_best;
        for (std::size_t i = 0; i < steady.size(); ++i) steady[i] = withoutProcessNoise(i);
        if (steady != m_best) offer(steady);
        constexpr std::size_t mostOneByOne = 4;  // the work grows with the fourth power of the states
        if (m_best.size() > mostOneByOne)
            improveTogether(budget);
        else
            for (std::size_t state = 0; state < m_best.size() && !budget.spent(); ++state) improve(state);
        return m_nats;
    }

private:
    [[nodiscard]] StateNoise withoutProcessNoise(std::size_t state) const {
        const StateNoise& now = m_best[state];
        if (now.absolute > 0 || now.relative > 0 || now.process == 0) return {now.absolute, now.relative};
        return {stepDeviation(m_grid, now, state)};
    }

    bool offer(SystemNoise trial) {
        constexpr int mostRescalings = 4;
        constexpr double mostRelative = 0.3;  // beyond it, noise would change a value's sign
        constexpr double worthAPass = 0.1;
        const double before = m_nats;
        for (int pass = 0; pass < mostRescalings; ++pass) {
            for (StateNoise& each : trial) each.relative = std::min(each.relative, mostRelative);
            KalmanFilter filter(m_grid, trial, false);
            double nats = filter.takeAll(m_steps).nats() + costOfNoise(trial);
            if (!std::isfinite(nats)) break;
            if (nats < m_nats) {
                m_nats = nats;
                m_best = trial;
            }
            const SystemNoise unscaled = trial;
            for (std::size_t i = 0; i < trial.size(); ++i) nats -= rescale(trial[i], i, filter.meanSquare(i));
            if (trial == unscaled || nats > m_nats - worthAPass) break;
        }
        return m_nats < before - worthAPass;
    }

    /// Returns the nats that it should save.
    double rescale(StateNoise& noise, std::size_t state, double meanSquare) const {
        const double resolution = m_grid.resolutions[state];
        if (noise == StateNoise()) {
            if (meanSquare <= 1) return 0;
            noise.absolute = resolution;
        }
        constexpr double smallest = 1e-20;
        meanSquare = std::max(meanSquare, smallest);
        const double factor = std::sqrt(meanSquare);
        const bool resolved = factor * stepDeviation(m_grid, noise, state) > resolution;
        noise = resolved ? StateNoise{noise.absolute * factor, noise.relative * factor, noise.process * factor}
                         : StateNoise();
        return m_rows / 2 * (meanSquare - 1 - std::log(meanSquare));
    }

    bool offer(std::size_t state, const StateNoise& noise) {
        SystemNoise trial = m_best;
        trial[state] = noise;
        return trial != m_best && offer(std::move(trial));
    }

    void vary(std::size_t state, double StateNoise::*part, std::initializer_list<double> starts) {
        const auto with = [&](double value) {
            StateNoise noise = m_best[state];
            noise.*part = value;
            return noise;
        };
        if (with(0) == StateNoise()) return;
        if (m_best[state].*part == 0) {
            if (std::ranges::none_of(starts, [&](double start) { return offer(state, with(start)); })) return;
        } else if (offer(state, with(0))) {
            return;
        }
        constexpr int mostMoves = 8;
        constexpr double stride = 2.5;
        for (const double factor : {1 / stride, stride}) {
            int moves = 0;
            while (moves < mostMoves && offer(state, with(m_best[state].*part * factor))) ++moves;
            if (moves > 0) break;
        }
    }

    void improve(std::size_t state) {
        if (m_best[state] == StateNoise()) return;
        const double size = m_grid.sizes[state];
        const double deviation = stepDeviation(m_grid, m_best[state], state);
        constexpr double shortMemory = 2;
        constexpr double longMemory = 15;
        constexpr double slight = 0.02;
        if (const StateNoise now = m_best[state]; (now.absolute > 0) != (now.relative > 0))
            offer(state, {now.relative * size, now.absolute / size, now.process});
        vary(state, &StateNoise::process,
             {processNoiseFor(m_grid, deviation, longMemory), processNoiseFor(m_grid, deviation, shortMemory)});
        vary(state, &StateNoise::relative, {deviation / size / 2});
        vary(state, &StateNoise::absolute, {deviation / 2, slight * deviation});
    }

    /// Each move is made in all the states at once.
    void improveTogether(const Budget& budget) {
        const auto move = [&](const auto& change) {
            SystemNoise trial = m_best;
            for (std::size_t i = 0; i < trial.size(); ++i) change(trial[i], i);
            return !budget.spent() && trial != m_best && offer(std::move(trial));
        };
        move([&](StateNoise& noise, std::size_t i) {
            noise = {noise.relative * m_grid.sizes[i], noise.absolute / m_grid.sizes[i], noise.process};
        });
        constexpr int mostMoves = 6;
        for (const double factor : {0.3, 3.0}) {
            int moves = 0;
            while (moves < mostMoves && move([&](StateNoise& noise, std::size_t) { noise.process *= factor; })) ++moves;
            if (moves > 0) break;
        }
    }

    const TimeGrid& m_grid;
    const LinearSteps& m_steps;
    SystemNoise& m_best;
    double m_rows;
    double m_nats = std::numeric_limits<double>::infinity();
};

}  // namespace

double processNoiseFor(const TimeGrid& grid, double deviation, double memory) {
    const double once = deviation / (memory * std::sqrt(grid.step));
    return grid.dimensions == grid.states ? once : once / (memory * grid.step);
}

double measurementDeviation(const TimeGrid& grid, const StateNoise& noise, std::size_t state) {
    return std::hypot(noise.absolute, noise.relative * grid.sizes[state], grid.resolutions[state]);
}

double stepDeviation(const TimeGrid& grid, const StateNoise& noise, std::size_t state) {
    return std::hypot(measurementDeviation(grid, noise, state), noise.process / processNoiseFor(grid, 1, 1));
}

double fitNoise(const TimeGrid& grid, const LinearSteps& steps, SystemNoise& noise, const Budget& budget) {
    return NoiseSearch(grid, steps, noise).run(budget);
}

}  // namespace blockfit
