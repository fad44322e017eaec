#pragma once

#include "core/dynamics/time_grid.h"

#include <array>

// The extended Kalman filter, for the prediction-error method. It predicts each row from those before it, so a fit to
// its innovations suits noisy and chaotic series alike: with no measurement noise each step starts from a row, and with
// no process noise the whole is one integration (single shooting).

namespace blockfit {

/// The measurement noise and the process noise of one state.
struct StateNoise {
    double absolute = 0;  ///< A measurement's standard deviation is hypot(absolute, relative * value).
    double relative = 0;
    double process = 0;  ///< Model error, as white noise in the rate: the standard deviation after unit time.
    bool operator==(const StateNoise&) const = default;
};
using SystemNoise = std::vector<StateNoise>;

/// A rate is sampled at the start, the middle and the end of each step.
constexpr std::size_t nodesInAStep = 3;

/// A system linearised about a path. Each array has a part for each point, which describes the step to it.
struct LinearSteps {
    std::size_t dimensions = 0;
    std::vector<double> path;         ///< The states at the nodes. At a stretch's first point, all are its start.
    std::vector<double> transitions;  ///< The state transition matrix, row by row.
    std::vector<double> responses;    ///< For each rate and node, the end's sensitivity to a change of the rate there.

    explicit LinearSteps(const TimeGrid& grid);

    [[nodiscard]] double* node(std::size_t point, std::size_t index) {
        return &path[(point * nodesInAStep + index) * dimensions];
    }
    [[nodiscard]] const double* node(std::size_t point, std::size_t index) const {
        return &path[(point * nodesInAStep + index) * dimensions];
    }
    [[nodiscard]] const double* transition(std::size_t point) const {
        return &transitions[point * dimensions * dimensions];
    }
    [[nodiscard]] const double* response(std::size_t point, std::size_t rate) const {
        return &responses[(point * dimensions + rate) * nodesInAStep * dimensions];
    }
    /// From the Jacobian at each node, row by row, by the Hermite-Simpson rule.
    void setStep(std::size_t point, double length, const double* jacobians);
};

class KalmanFilter {
public:
    /// Without `keepsGains`, only nats() and meanSquare() are there afterwards.
    KalmanFilter(const TimeGrid& grid, SystemNoise noise, bool keepsGains = true);

    /// Takes in the points, in order.
    void take(std::size_t point, const LinearSteps& steps);
    KalmanFilter& takeAll(const LinearSteps& steps);
    /// After the last point taken.
    [[nodiscard]] const double* state() const { return m_state.data(); }

    /// Minus the log-likelihood of the rows.
    [[nodiscard]] double nats() const;
    /// Of a state's standardised innovations: 1 if its noise is right.
    [[nodiscard]] double meanSquare(std::size_t state) const { return m_squares[state] / m_rows; }
    /// For each point and state, the standardised innovation. 0 where there is no prediction.
    [[nodiscard]] const std::vector<double>& residuals() const { return m_residuals; }

    /// The sensitivity of the predictions, in the units of residuals(), to a change of one rate by `forcing` at the
    /// nodes.
    void respond(const LinearSteps& steps, std::size_t rate, const double* forcing, double* out) const;
    /// The same if one variable starts higher by 1 at the first point of a stretch.
    void respondToStart(const LinearSteps& steps, std::size_t point, std::size_t variable, double* out) const;
    /// Fixed-interval smoothing: for each point, the states and velocities given all the rows.
    [[nodiscard]] std::vector<double> smoothed(const LinearSteps& steps) const;

private:
    using Vector = std::array<double, mostDimensions>;

    /// Of a measurement. Relative noise scales with the prediction: scaled with the measured value, it would explain
    /// any signal.
    [[nodiscard]] double varianceOf(std::size_t state, double change) const;
    template <std::size_t Size>
    void predict(std::size_t point, const LinearSteps& steps);
    template <std::size_t Size>
    void observe(std::size_t point, std::size_t state, const LinearSteps& steps);
    template <std::size_t Size>
    void propagate(const LinearSteps& steps, std::size_t from, Vector change, std::size_t rate, const double* forcing,
                   double* out) const;

    const TimeGrid* m_grid;
    SystemNoise m_noise;
    bool m_keepsGains;
    Vector m_state{};
    std::array<double, mostDimensions * mostDimensions> m_covariance{};
    Vector m_squares{};
    double m_rows = 0;
    double m_logVariances = 0;
    double m_variances = 1;  ///< A product, whose logarithm is yet to be added.
    std::vector<double> m_residuals;
    std::vector<double> m_weights;  ///< 1 over the standard deviation of each residual.
    std::vector<double> m_gains;
    std::vector<double> m_states;
    std::vector<double> m_covariances;
};

}  // namespace blockfit
