#pragma once

#include "core/dynamics/time_grid.h"

#include <array>

// The Kalman filter along a track. It predicts each row from those before it, so a fit to its errors works for noisy
// and for chaotic logs alike: with no noise each step starts from a row, and with no misfit it is one long integration.

namespace blockfit {

/// What one state's equation leaves.
struct StateNoise {
    double absolute = 0;  ///< A measurement's deviation is the hypotenuse of this and relative * value.
    double relative = 0;
    double process = 0;  ///< What the equation misses, as white noise in the rate: the deviation after unit time.
    bool operator==(const StateNoise&) const = default;
};
using SystemNoise = std::vector<StateNoise>;

/// A rate is sampled at the start, the middle and the end of each step.
constexpr std::size_t nodesInAStep = 3;

/// A system to first order about a path. Each array has a part for each point, which describes the step to it.
struct LinearSteps {
    std::size_t dimensions = 0;
    std::vector<double> path;         ///< The states at the nodes. At a stretch's first point, all are its start.
    std::vector<double> transitions;  ///< How the end depends on the start, row by row.
    std::vector<double> responses;    ///< For each rate and node, how the end depends on a change of the rate there.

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
    /// Of a state's residuals: 1 if its noise is right.
    [[nodiscard]] double meanSquare(std::size_t state) const { return m_squares[state] / m_rows; }
    /// For each point and state, the error of the prediction in its own deviations. 0 where there is none.
    [[nodiscard]] const std::vector<double>& residuals() const { return m_residuals; }

    /// How the predictions move, in the units of residuals(), if one rate changes by `forcing` at the nodes.
    void respond(const LinearSteps& steps, std::size_t rate, const double* forcing, double* out) const;
    /// The same if one variable starts higher by 1 at the first point of a stretch.
    void respondToStart(const LinearSteps& steps, std::size_t point, std::size_t variable, double* out) const;
    /// For each point, the states and velocities that all the rows make likeliest.
    [[nodiscard]] std::vector<double> smoothed(const LinearSteps& steps) const;

private:
    using Vector = std::array<double, mostDimensions>;

    /// Of a measurement. It goes by the prediction: by the measured value, noise would explain any signal.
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
    std::vector<double> m_weights;  ///< 1 over the deviation of each residual.
    std::vector<double> m_gains;
    std::vector<double> m_states;
    std::vector<double> m_covariances;
};

}  // namespace blockfit
