#include "core/engines/tree/basis.h"

#include <algorithm>
#include <cmath>

namespace blockfit::tree {
namespace {

/// Less of a column than this is rounding error, and gives no direction.
constexpr double roundingShare = 1e-11;

}  // namespace

void Basis::reset(std::size_t capacity, std::size_t rows) {
    m_directions.reshape(capacity + 1, rows);
    m_triangle.resize(capacity * capacity);
    m_lengths.resize(capacity);
    m_capacity = capacity;
    m_size = 0;
    m_rows = rows;
}

double Basis::push() {
    double* column = next();
    const std::span<double> entries(&m_triangle[m_size * m_capacity], m_size + 1);
    const double length = std::sqrt(m_loops.dot(column, column, m_rows));
    double rest = 0;
    if (std::isnormal(length)) {
        remove(column, 0, entries);
        rest = std::sqrt(m_loops.dot(column, column, m_rows));
    } else {
        std::ranges::fill(entries, 0);
    }
    const bool adds = rest > roundingShare * length;
    entries.back() = adds ? rest : 0;
    if (adds)
        m_loops.scale(column, 1 / rest, column, m_rows);
    else
        std::fill_n(column, m_rows, 0.0);
    m_lengths[m_size++] = length;
    return adds ? rest / length : 0;
}

void Basis::remove(double* vector, std::size_t first, std::span<double> coordinates) const {
    for (std::size_t j = first; j < m_size; ++j) {
        coordinates[j] = m_loops.dot(m_directions[j], vector, m_rows);
        m_loops.addScaled(vector, -coordinates[j], m_directions[j], vector, m_rows);
    }
}

void Basis::toWeights(std::span<double> coordinates) const {
    for (std::size_t j = m_size; j-- > 0;) {
        coordinates[j] /= entry(j, j);
        for (std::size_t i = 0; i < j; ++i) coordinates[i] -= entry(i, j) * coordinates[j];
    }
}

void Basis::leverages(double* out) {
    std::fill_n(out, m_rows, 0.0);
    for (std::size_t j = 0; j < m_size; ++j) {
        m_loops.multiply(m_directions[j], m_directions[j], next(), m_rows);
        m_loops.add(out, next(), out, m_rows);
    }
}

void Basis::copyTail(std::size_t first, std::span<const double> coordinates, Tail& tail) const {
    const std::size_t count = m_size - first;
    tail.m_triangle.assign(count * (count + 1), 0);
    tail.m_scales.resize(count);
    tail.m_promise = 0;
    for (std::size_t j = 0; j < count; ++j) {
        double squares = 0;
        for (std::size_t i = 0; i <= j; ++i) squares += entry(first + i, first + j) * entry(first + i, first + j);
        const double length = std::sqrt(squares);
        tail.m_scales[j] = length > roundingShare * m_lengths[first + j] ? 1 / length : 0;
        for (std::size_t i = 0; i <= j; ++i)
            tail.m_triangle[i * (count + 1) + j] = entry(first + i, first + j) * tail.m_scales[j];
        tail.m_triangle[j * (count + 1) + count] = coordinates[first + j];
        tail.m_promise += coordinates[first + j] * coordinates[first + j];
    }
}

const std::vector<double>& Basis::Tail::solve(double damping) {
    const std::size_t count = m_scales.size();
    m_work = m_triangle;
    // Givens rotations fold in the damping, one row of it at a time.
    std::vector<double>& extra = m_weights;
    for (std::size_t j = 0; j < count; ++j) {
        extra.assign(count + 1, 0);
        extra[j] = std::sqrt(damping);
        for (std::size_t i = j; i < count; ++i) {
            if (extra[i] == 0) continue;
            double* row = &m_work[i * (count + 1)];
            const double radius = std::sqrt(row[i] * row[i] + extra[i] * extra[i]);
            if (radius == 0) continue;
            const double cosine = row[i] / radius;
            const double sine = extra[i] / radius;
            for (std::size_t k = i; k <= count; ++k) {
                const double top = row[k];
                row[k] = cosine * top + sine * extra[k];
                extra[k] = cosine * extra[k] - sine * top;
            }
        }
    }
    m_weights.resize(count);
    for (std::size_t i = count; i-- > 0;) {
        const double* row = &m_work[i * (count + 1)];
        double value = row[count];
        for (std::size_t k = i + 1; k < count; ++k) value -= row[k] * m_weights[k];
        m_weights[i] = value / row[i];
    }
    for (std::size_t i = 0; i < count; ++i) m_weights[i] *= m_scales[i];
    return m_weights;
}

}  // namespace blockfit::tree
