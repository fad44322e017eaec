#include "core/fit/normal_equations.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// `value` less the inner product. Most systems are too small to be worth a call to the kernel.
double lessProduct(double value, const double* a, const double* b, std::size_t n) {
    constexpr std::size_t shortestForKernel = 24;
    if (n >= shortestForKernel) return value - kernels().dot(a, b, n);
    for (std::size_t k = 0; k < n; ++k) value -= a[k] * b[k];
    return value;
}

}  // namespace

void zeroUndefinedSlopes(std::span<double> slopes) {
    if (std::isfinite(kernels().dot(slopes.data(), slopes.data(), slopes.size()))) return;
    std::ranges::replace_if(
        slopes, [](double slope) { return !std::isfinite(slope * slope); }, 0.0);
}

bool NormalEquations::assemble(const ArrayPool& columns, std::size_t first, std::size_t count, std::size_t rows) {
    m_count = count;
    m_products.resize(count * count);
    m_lower.resize(count * count);
    m_scale.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
        double* row = &m_products[i * count];
        kernels().dots(columns[first + i], columns[first], columns.stride(), i + 1, row, rows);
        if (!std::isfinite(row[i])) return false;
        m_scale[i] = row[i] > 0 ? 1 / std::sqrt(row[i]) : 0;
        for (std::size_t j = 0; j <= i; ++j) row[j] = row[j] * m_scale[i] * m_scale[j];
    }
    return true;
}

void NormalEquations::factorize(double damping, std::size_t damped) {
    constexpr double ridge = 1e-14;  // just above rounding error, so that dependent columns do no harm
    for (std::size_t i = 0; i < m_count; ++i) {
        double* row = &m_lower[i * m_count];
        double diagonal = 1 + ridge + (i < damped ? damping : 0);
        for (std::size_t j = 0; j < i; ++j) {
            const double* other = &m_lower[j * m_count];
            row[j] = lessProduct(m_products[i * m_count + j], row, other, j) * other[j];
            diagonal -= row[j] * row[j];
        }
        row[i] = 1 / std::sqrt(std::max(diagonal, ridge));
    }
}

void NormalEquations::solve(std::span<double> products) const {
    for (std::size_t i = 0; i < m_count; ++i) {
        const double* row = &m_lower[i * m_count];
        products[i] = lessProduct(products[i] * m_scale[i], row, products.data(), i) * row[i];
    }
    for (std::size_t i = m_count; i-- > 0;) {
        const double* row = &m_lower[i * m_count];
        const double value = products[i] * row[i];
        for (std::size_t k = 0; k < i; ++k) products[k] -= row[k] * value;
        products[i] = value * m_scale[i];
    }
}

std::vector<double> NormalEquations::inverse() const {
    std::vector<double> result(m_count * m_count);
    for (std::size_t i = 0; i < m_count; ++i) {
        result[i * m_count + i] = 1;
        solve(std::span(result).subspan(i * m_count, m_count));
    }
    return result;
}

}  // namespace blockfit
