#include "core/fit/lawson.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

void Lawson::start(std::size_t rows, std::size_t required) {
    constexpr double weightIfRequired = 100;
    m_ordinary = rows - required;
    m_weights.assign(m_ordinary, 1 / static_cast<double>(m_ordinary));
    m_weights.resize(rows, weightIfRequired);
    m_roots.resize(rows);
    m_weighted.resize(rows);
}

bool Lawson::linearize(const double* slopes, std::size_t stride, std::size_t count) {
    const Kernels& loops = kernels();
    const std::size_t n = m_weights.size();
    loops.unary[static_cast<std::size_t>(Op::Sqrt)](m_weights.data(), m_roots.data(), n);
    m_columns.reshape(count, n);
    for (std::size_t j = 0; j < count; ++j) loops.multiply(slopes + j * stride, m_roots.data(), m_columns[j], n);
    m_step.resize(count);
    return m_equations.assemble(m_columns, 0, count, n);
}

void Lawson::factorize(double damping) {
    m_equations.factorize(damping, m_step.size());
}

std::span<const double> Lawson::stepFor(const double* misses) {
    const std::size_t n = m_weights.size();
    kernels().multiply(misses, m_roots.data(), m_weighted.data(), n);
    kernels().dots(m_weighted.data(), m_columns[0], m_columns.stride(), m_step.size(), m_step.data(), n);
    m_equations.solve(m_step);
    return m_step;
}

double Lawson::rootMeanSquare(const double* misses) const {
    double squares = 0;
    for (std::size_t i = 0; i < m_weights.size(); ++i) squares += m_weights[i] * misses[i] * misses[i];
    return std::sqrt(squares);
}

double Lawson::worst(const double* misses) const {
    double largest = 0;
    for (std::size_t i = 0; i < m_ordinary; ++i) largest = std::max(largest, std::abs(misses[i]));
    return std::isfinite(kernels().dot(misses, misses, m_ordinary)) ? largest : HUGE_VAL;
}

void Lawson::reweight(const double* misses) {
    // A row that is met by chance keeps enough weight to come back when a peak of the error moves onto it.
    constexpr double leastWeight = 1e-6;
    double sum = 0;
    for (std::size_t i = 0; i < m_ordinary; ++i) sum += m_weights[i] * std::abs(misses[i]);
    if (!std::isnormal(sum)) return;
    const double inverse = 1 / sum;
    for (std::size_t i = 0; i < m_ordinary; ++i)
        m_weights[i] = std::max(m_weights[i] * std::abs(misses[i]) * inverse, leastWeight);
}

double Lawson::linearMinimax(const double* slopes, std::size_t stride, std::size_t count, const double* misses,
                             int steps) {
    constexpr double damping = 1e-11;
    const std::size_t n = m_weights.size();
    double least = worst(misses);
    m_left.assign(misses, misses + n);
    for (int step = 0; step < steps && count > 0; ++step) {
        reweight(m_left.data());
        if (!linearize(slopes, stride, count)) break;
        factorize(damping);
        const std::span<const double> change = stepFor(m_left.data());
        for (std::size_t j = 0; j < count; ++j)
            kernels().addScaled(m_left.data(), -change[j], slopes + j * stride, m_left.data(), n);
        least = std::min(least, worst(m_left.data()));
    }
    return least;
}

}  // namespace blockfit
