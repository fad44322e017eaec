#pragma once

#include "core/base/budget.h"
#include "core/dynamics/integrator.h"
#include "core/dynamics/kalman_filter.h"
#include "core/formula/tape.h"

namespace blockfit {

/// Equations with all else that it takes to follow one track.
struct SystemFit {
    Rates equations;
    SystemNoise noise;
    std::vector<double> velocities;                         ///< As TimeGrid::startingVelocities().
    double nats = std::numeric_limits<double>::infinity();  ///< Of the rows. Infinite if a step cannot be integrated.
    std::vector<double> correlations;                       ///< Of each state's residuals with those of the row before.

    /// Whether a state's rows are met as closely as a solver would meet them.
    [[nodiscard]] bool isExact(std::size_t state) const { return noise[state] == StateNoise(); }
};

/// One integration along a track, with the filter's errors and what they depend on.
class FilterPass {
public:
    /// Each step starts from the filter's state, or else from `path`, which is as KalmanFilter::smoothed().
    FilterPass(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit, std::span<const double> path = {});

    /// If not, nothing else may be asked.
    [[nodiscard]] bool succeeded() const { return m_succeeded; }
    [[nodiscard]] const LinearSteps& steps() const { return m_steps; }
    [[nodiscard]] const KalmanFilter& filter() const { return m_filter; }
    /// The unknowns are the constants of each equation in turn, and then the starting velocities.
    [[nodiscard]] std::size_t unknowns() const { return m_owners.size() + m_velocities; }
    [[nodiscard]] bool belongsTo(std::size_t unknown, std::size_t state) const {
        return unknown < m_owners.size() && m_owners[unknown] == state;
    }
    /// How the predictions of a filter on these steps move with an unknown.
    void respond(const KalmanFilter& filter, std::size_t unknown, double* out) const;

private:
    bool step(Integrator& integrator, std::size_t point, const double* start);

    const TimeGrid* m_grid;
    LinearSteps m_steps;
    KalmanFilter m_filter;
    std::vector<std::size_t> m_owners;
    std::size_t m_velocities;
    std::vector<double> m_slopes;  ///< For each constant, that of its rate at every node.
    std::vector<double> m_jacobians;
    bool m_succeeded = false;
};

/// Fits the constants, the starting velocities and the noise, from where they stand. It gives up early on a fit that
/// stays far above `hopeless` nats.
[[nodiscard]] SystemFit fitSystem(const TimeSeries& series, const TimeGrid& grid, SystemFit start, Budget& budget,
                                  double hopeless = std::numeric_limits<double>::infinity());

/// The likeliest states and velocities at each point. Empty if the equations cannot be integrated.
[[nodiscard]] std::vector<double> smoothedPath(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit);

/// With noise under which the filter keeps to the rows, however wrong the equations are at first.
[[nodiscard]] SystemFit withInflatedNoise(const TimeGrid& grid, SystemFit fit);

/// Equations that say nothing, with noise that takes the rows at their word: every rate is 0, and all change is drift.
[[nodiscard]] SystemFit interpolatingSystem(const TimeSeries& series, const TimeGrid& grid);
/// The same with its noise fitted.
[[nodiscard]] SystemFit emptySystem(const TimeSeries& series, const TimeGrid& grid, Budget& budget);

}  // namespace blockfit
