#include "core/dynamics/kalman_filter.h"

#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace blockfit {
namespace {

/// Loops of a known length are several times faster at these sizes. 0 stands for any other.
template <typename Work>
void withSize(std::size_t size, const Work& work) {
    switch (size) {
    case 1: return work.template operator()<1>();
    case 2: return work.template operator()<2>();
    case 3: return work.template operator()<3>();
    case 4: return work.template operator()<4>();
    default: return work.template operator()<0>();
    }
}

}  // namespace

LinearSteps::LinearSteps(const TimeGrid& grid)
    : dimensions(grid.dimensions), path(grid.size() * nodesInAStep * dimensions),
      transitions(grid.size() * dimensions * dimensions), responses(transitions.size() * nodesInAStep) {}

void LinearSteps::setStep(std::size_t point, double length, const double* jacobians) {
    withSize(dimensions, [&]<std::size_t Size>() {
        constexpr int fixed = Size > 0 ? static_cast<int>(Size) : Eigen::Dynamic;
        constexpr int most = Size > 0 ? Size : mostDimensions;
        using Matrix = Eigen::Matrix<double, fixed, fixed, Eigen::RowMajor, most, most>;
        const auto d = static_cast<Eigen::Index>(dimensions);
        const auto jacobian = [&](int index) -> Matrix {
            return length * Eigen::Map<const Matrix>(jacobians + index * d * d, d, d);
        };
        const Matrix one = Matrix::Identity(d, d);
        const Matrix middle = jacobian(1);
        const Matrix early = one / 6 + middle / 12;
        const Matrix late = one / 6 - middle / 12;
        const Matrix implicit = one - middle / 3 - late.lazyProduct(jacobian(2));
        const Matrix inverse = implicit.inverse();
        const Matrix forward = one + middle / 3 + early.lazyProduct(jacobian(0));
        Eigen::Map<Matrix>(&transitions[point * d * d], d, d) = inverse.lazyProduct(forward);
        const std::array<Matrix, nodesInAStep> byNode{inverse.lazyProduct(early), inverse * (2.0 / 3),
                                                      inverse.lazyProduct(late)};
        double* out = &responses[point * d * nodesInAStep * d];
        for (Eigen::Index rate = 0; rate < d; ++rate)
            for (const Matrix& each : byNode)
                for (Eigen::Index i = 0; i < d; ++i) *out++ = length * each(i, rate);
    });
}

KalmanFilter::KalmanFilter(const TimeGrid& grid, SystemNoise noise, bool keepsGains)
    : m_grid(&grid), m_noise(std::move(noise)), m_keepsGains(keepsGains) {
    if (!keepsGains) return;
    m_residuals.resize(grid.values.size());
    m_weights.resize(grid.values.size());
    m_gains.resize(grid.values.size() * grid.dimensions);
    m_states.resize(grid.size() * grid.dimensions);
    m_covariances.resize(m_states.size() * grid.dimensions);
}

double KalmanFilter::varianceOf(std::size_t state, double change) const {
    const StateNoise& noise = m_noise[state];
    // Relative noise must not vanish where a state passes through 0, or one row there would decide the fit.
    constexpr double shareOfAStep = 0.2;
    const double square = m_state[state] * m_state[state] + m_covariance[state * m_grid->dimensions + state] +
                          shareOfAStep * change * shareOfAStep * change;
    const double resolution = m_grid->resolutions[state];
    return noise.absolute * noise.absolute + noise.relative * noise.relative * std::abs(square) +
           resolution * resolution;
}

template <std::size_t Size>
void KalmanFilter::predict(std::size_t point, const LinearSteps& steps) {
    const std::size_t d = Size > 0 ? Size : m_grid->dimensions;
    const double* transition = steps.transition(point);
    Vector off;
    for (std::size_t i = 0; i < d; ++i) off[i] = m_state[i] - steps.node(point, 0)[i];
    std::array<double, mostDimensions * mostDimensions> half;
    for (std::size_t i = 0; i < d; ++i) {
        double move = 0;
        for (std::size_t j = 0; j < d; ++j) {
            move += transition[i * d + j] * off[j];
            double sum = 0;
            for (std::size_t l = 0; l < d; ++l) sum += transition[i * d + l] * m_covariance[l * d + j];
            half[i * d + j] = sum;
        }
        m_state[i] = steps.node(point, 2)[i] + move;
    }
    for (std::size_t i = 0; i < d; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            double sum = 0;
            for (std::size_t l = 0; l < d; ++l) sum += half[i * d + l] * transition[j * d + l];
            m_covariance[i * d + j] = m_covariance[j * d + i] = sum;
        }
    }
    for (std::size_t state = 0; state < m_noise.size(); ++state) {
        if (m_noise[state].process == 0) continue;
        // The process covariance, by Simpson's rule. Each response already holds its node's weight, so the product of
        // two holds it once too often.
        const double process = m_noise[state].process * m_grid->points[point].noiseScale;
        const double atAnEnd = 6 * process * process / m_grid->stepTo(point);
        const double* r = steps.response(point, d - m_noise.size() + state);
        for (std::size_t i = 0; i < d; ++i)
            for (std::size_t j = 0; j < d; ++j)
                m_covariance[i * d + j] +=
                    atAnEnd * (r[i] * r[j] + r[d + i] * r[d + j] / 4 + r[2 * d + i] * r[2 * d + j]);
    }
}

template <std::size_t Size>
void KalmanFilter::observe(std::size_t point, std::size_t state, const LinearSteps& steps) {
    const std::size_t d = Size > 0 ? Size : m_grid->dimensions;
    const std::size_t index = point * m_grid->states + state;
    double measurement = varianceOf(state, steps.node(point, 2)[state] - steps.node(point, 0)[state]);
    // The likelihood of replicates is that of their mean, times that of their scatter about it.
    if (const auto [count, squares] = m_grid->replicates[index]; count > 1) {
        m_squares[state] += squares / measurement;
        m_logVariances += (count - 1) * std::log(measurement);
        measurement /= count;
    }
    const double variance = std::max(m_covariance[state * d + state], 0.0) + measurement;
    const double precision = 1 / variance;
    const double error = m_grid->values[index] - m_state[state];
    Vector column;
    for (std::size_t i = 0; i < d; ++i) column[i] = m_covariance[state * d + i];
    for (std::size_t i = 0; i < d; ++i) {
        m_state[i] += column[i] * precision * error;
        for (std::size_t j = 0; j < d; ++j) m_covariance[i * d + j] -= column[i] * precision * column[j];
    }
    // The subtraction above cancels when the measurement is far more precise than the prediction. This product form
    // does not.
    for (std::size_t i = 0; i < d; ++i)
        m_covariance[state * d + i] = m_covariance[i * d + state] = column[i] * precision * measurement;
    m_squares[state] += error * error * precision;
    m_variances *= variance;
    constexpr double farFromOne = 1e100;
    if (m_variances > farFromOne || m_variances < 1 / farFromOne)
        m_logVariances += std::log(std::exchange(m_variances, 1));
    if (!m_keepsGains) return;
    m_weights[index] = std::sqrt(precision);
    m_residuals[index] = error * m_weights[index];
    for (std::size_t i = 0; i < d; ++i) m_gains[index * d + i] = column[i] * precision;
}

void KalmanFilter::take(std::size_t point, const LinearSteps& steps) {
    const std::size_t d = m_grid->dimensions;
    if (m_grid->points[point].first) {
        std::copy_n(steps.node(point, 2), d, m_state.begin());
        std::fill_n(m_covariance.begin(), d * d, 0.0);
        for (std::size_t i = 0; i < m_grid->states; ++i) {
            m_state[i] = m_grid->values[point * m_grid->states + i];
            m_covariance[i * d + i] = varianceOf(i, 0) / m_grid->replicates[point * m_grid->states + i].count;
        }
    } else {
        withSize(d, [&]<std::size_t Size>() {
            predict<Size>(point, steps);
            for (std::size_t i = 0; i < m_grid->states && m_grid->points[point].observed; ++i)
                observe<Size>(point, i, steps);
        });
        if (m_grid->points[point].observed) m_rows += m_grid->replicates[point * m_grid->states].count;
    }
    if (!m_keepsGains) return;
    std::copy_n(m_state.begin(), d, &m_states[point * d]);
    std::copy_n(m_covariance.begin(), d * d, &m_covariances[point * d * d]);
}

KalmanFilter& KalmanFilter::takeAll(const LinearSteps& steps) {
    for (std::size_t point = 0; point < m_grid->size(); ++point) take(point, steps);
    return *this;
}

double KalmanFilter::nats() const {
    double sum = m_logVariances + std::log(m_variances);
    for (const double squares : m_squares) sum += squares;
    return std::isfinite(sum) ? sum / 2 : std::numeric_limits<double>::infinity();
}

template <std::size_t Size>
void KalmanFilter::propagate(const LinearSteps& steps, std::size_t from, Vector change, std::size_t rate,
                             const double* forcing, double* out) const {
    const std::size_t d = Size > 0 ? Size : m_grid->dimensions;
    const std::size_t states = m_grid->states;
    std::fill_n(out, m_residuals.size(), 0.0);
    for (std::size_t point = from + 1; point < m_grid->size(); ++point) {
        if (m_grid->points[point].first) {
            if (forcing == nullptr) return;
            change = {};
            continue;
        }
        const double* transition = steps.transition(point);
        const double* r = steps.response(point, rate);
        Vector next;
        for (std::size_t i = 0; i < d; ++i) {
            double sum = 0;
            for (std::size_t n = 0; n < nodesInAStep && forcing != nullptr; ++n)
                sum += r[n * d + i] * forcing[point * nodesInAStep + n];
            for (std::size_t j = 0; j < d; ++j) sum += transition[i * d + j] * change[j];
            next[i] = sum;
        }
        for (std::size_t state = 0, index = point * states; state < states; ++state, ++index) {
            const double seen = next[state];
            out[index] = seen * m_weights[index];
            for (std::size_t i = 0; i < d; ++i) next[i] -= m_gains[index * d + i] * seen;
        }
        std::copy_n(next.begin(), d, change.begin());
    }
}

void KalmanFilter::respond(const LinearSteps& steps, std::size_t rate, const double* forcing, double* out) const {
    withSize(steps.dimensions, [&]<std::size_t Size>() { propagate<Size>(steps, 0, {}, rate, forcing, out); });
}

void KalmanFilter::respondToStart(const LinearSteps& steps, std::size_t point, std::size_t variable,
                                  double* out) const {
    Vector change{};
    change[variable] = 1;
    propagate<0>(steps, point, change, 0, nullptr, out);
}

/// The modified Bryson-Frazier smoother, which inverts no covariance.
std::vector<double> KalmanFilter::smoothed(const LinearSteps& steps) const {
    const std::size_t d = m_grid->dimensions;
    std::vector<double> path = m_states;
    Vector pull{};
    for (std::size_t point = m_grid->size(); point-- > 0;) {
        for (std::size_t i = 0; i < d; ++i)
            for (std::size_t j = 0; j < d; ++j) path[point * d + i] += m_covariances[(point * d + i) * d + j] * pull[j];
        for (std::size_t state = m_grid->states; state-- > 0;) {
            const std::size_t index = point * m_grid->states + state;
            double added = m_residuals[index] * m_weights[index];
            for (std::size_t i = 0; i < d; ++i) added -= m_gains[index * d + i] * pull[i];
            pull[state] += added;
        }
        Vector earlier{};
        for (std::size_t i = 0; i < d && !m_grid->points[point].first; ++i)
            for (std::size_t j = 0; j < d; ++j) earlier[j] += steps.transition(point)[i * d + j] * pull[i];
        pull = earlier;
    }
    return path;
}

}  // namespace blockfit
