#pragma once

#include "core/base/budget.h"
#include "core/dynamics/integrator.h"
#include "core/dynamics/kalman_filter.h"
#include "core/formula/tape.h"

namespace blockfit {

/// Equations with their noise and initial velocities, as fitted on one grid.
struct SystemFit {
    Rates equations;
    SystemNoise noise;
    std::vector<double> velocities;                         ///< As TimeGrid::startingVelocities().
    double nats = std::numeric_limits<double>::infinity();  ///< Minus the log-likelihood, or infinite on failure.
    std::vector<double> correlations;                       ///< Each state's lag-1 autocorrelation of innovations.

    /// Whether a state's residuals are within the error of a solver.
    [[nodiscard]] bool isExact(std::size_t state) const { return noise[state] == StateNoise(); }
};

/// One run of the extended Kalman filter over a grid: the innovations, and their sensitivities to the unknowns.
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
    /// The sensitivity to an unknown of the predictions of a filter on these steps: a column of the Jacobian.
    void respond(const KalmanFilter& filter, std::size_t unknown, double* out) const;

private:
    bool step(Integrator& integrator, std::size_t point, const double* start);

    const TimeGrid* m_grid;
    LinearSteps m_steps;
    KalmanFilter m_filter;
    std::vector<std::size_t> m_owners;
    std::size_t m_velocities;
    std::vector<double> m_slopes;  ///< For each constant, its rate's derivative by it at every node.
    std::vector<double> m_jacobians;
    bool m_succeeded = false;
};

/// The prediction-error method: fits the constants and the starting velocities, and then the noise, in turn. It gives
/// up early on a fit that stays far above `hopeless` nats.
[[nodiscard]] SystemFit fitSystem(const TimeSeries& series, const TimeGrid& grid, SystemFit start, Budget& budget,
                                  double hopeless = std::numeric_limits<double>::infinity());

/// The Kalman smoother's states and velocities at each point. Empty if the equations cannot be integrated.
[[nodiscard]] std::vector<double> smoothedPath(const TimeSeries& series, const TimeGrid& grid, const SystemFit& fit);

/// With so much process noise that the filter follows the rows, however wrong the equations are at first.
[[nodiscard]] SystemFit withInflatedNoise(const TimeGrid& grid, SystemFit fit);

/// The null model, a random walk: every rate is 0, and all change is process noise. Its smoothed path all but
/// interpolates the rows.
[[nodiscard]] SystemFit interpolatingSystem(const TimeSeries& series, const TimeGrid& grid);
/// The same with its noise fitted.
[[nodiscard]] SystemFit emptySystem(const TimeSeries& series, const TimeGrid& grid, Budget& budget);

}  // namespace blockfit
