#include "core/fit/least_squares_system.h"

#include "core/fit/normal_equations.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t systemChunkRows = 768;  // the chunk of a typical Jacobian stays in the second-level cache

/// A power of two near the value's size, so that scaling by it is exact.
double binaryOrderOf(double value) {
    return std::isnormal(value) ? std::exp2(std::ilogb(value)) : 1;
}

}  // namespace

ResidualSystem::ResidualSystem(Expression expression, const Samples& samples, const LeastSquaresOptions& options)
    : m_expression(std::move(expression)), m_samples(samples),
      m_weights(options.weights.empty() ? samples.weights : options.weights), m_budget(options.budget),
      m_unknowns(unknownsOf(m_expression)) {
    const std::vector<double> values = m_expression.fittedValues();
    for (std::size_t i = 0; i < values.size(); ++i)
        if (m_unknowns[i] == m_start.size()) m_start.push_back(values[i]);

    const auto weightOf = [&](std::size_t row) { return m_weights.empty() ? 1 : m_weights[row]; };
    double largest = 0;
    for (std::size_t row = 0; row < samples.rows(); ++row)
        largest = std::max(largest, std::abs(samples.target[row] * weightOf(row)));
    m_unit = binaryOrderOf(largest);
    for (std::size_t row = 0; row < samples.rows(); ++row) {
        const double value = samples.target[row] * weightOf(row) / m_unit;
        m_targetNorm += value * value;
        if (weightOf(row) != 0) ++m_countedRows;
    }
    m_targetNorm = std::sqrt(m_targetNorm);

    const std::size_t rows = std::min(systemChunkRows, samples.rows());
    m_values.resize(rows);
    m_jacobian.resize(rows * m_unknowns.size());
    m_chunk.reshape(m_start.size() + 1, rows);
}

const Expression& ResidualSystem::expressionAt(std::span<const double> unknowns) {
    std::vector<double> constants(m_unknowns.size());
    for (std::size_t i = 0; i < constants.size(); ++i) constants[i] = unknowns[m_unknowns[i]];
    m_expression.setFittedValues(constants);
    return m_expression;
}

void ResidualSystem::weigh(double* column, double factor, std::size_t first, std::size_t rows) const {
    if (!m_weights.empty()) kernels().multiply(column, m_weights.data() + first, column, rows);
    kernels().scale(column, factor / m_unit, column, rows);
}

void ResidualSystem::writeResiduals(double* out, std::size_t first, std::size_t rows) const {
    kernels().subtract(m_samples.target.data() + first, m_values.data(), out, rows);
    weigh(out, 1, first, rows);
    if (m_countedRows == m_samples.rows()) return;
    for (std::size_t row = 0; row < rows; ++row)
        if (m_weights[first + row] == 0) out[row] = 0;  // even where the formula is undefined
}

double ResidualSystem::rss(std::span<const double> unknowns, double ceiling) {
    if (m_budget != nullptr) m_budget->charge(1);
    const Expression& expression = expressionAt(unknowns);
    double sum = 0;
    for (std::size_t first = 0; first < m_samples.rows(); first += systemChunkRows) {
        const std::size_t rows = std::min(systemChunkRows, m_samples.rows() - first);
        m_evaluator.evaluate(expression, m_samples.inputs, {m_values.data(), rows}, first);
        writeResiduals(m_chunk[0], first, rows);
        sum += kernels().dot(m_chunk[0], m_chunk[0], rows);
        if (!(sum <= ceiling)) return std::numeric_limits<double>::infinity();
    }
    return sum;
}

std::vector<double> ResidualSystem::triangle(std::span<const double> unknowns) {
    if (m_budget != nullptr) m_budget->charge(1);
    const Expression& expression = expressionAt(unknowns);
    const std::size_t count = unknowns.size();
    std::vector<double> triangle((count + 1) * (count + 1));
    for (std::size_t first = 0; first < m_samples.rows(); first += systemChunkRows) {
        if (spent()) return {};
        const std::size_t rows = std::min(systemChunkRows, m_samples.rows() - first);
        m_evaluator.differentiate(expression, m_samples.inputs, {m_values.data(), rows},
                                  {m_jacobian.data(), rows * m_unknowns.size()}, first);
        for (std::size_t j = 0; j < count; ++j) std::fill_n(m_chunk[j], rows, 0.0);
        for (std::size_t i = 0; i < m_unknowns.size(); ++i)
            kernels().add(m_chunk[m_unknowns[i]], m_jacobian.data() + i * rows, m_chunk[m_unknowns[i]], rows);
        for (std::size_t j = 0; j < count; ++j) {
            double* column = m_chunk[j];
            weigh(column, binaryOrderOf(unknowns[j]), first, rows);
            zeroUndefinedSlopes({column, rows});
        }
        writeResiduals(m_chunk[count], first, rows);
        absorbChunk(triangle, rows);
    }
    for (std::size_t j = 0; j < count; ++j)
        for (std::size_t i = 0; i <= j; ++i) triangle[j * (count + 1) + i] /= binaryOrderOf(unknowns[j]);
    return triangle;
}

/// Householder reflections that fold the chunk's rows into the triangle above them.
void ResidualSystem::absorbChunk(std::vector<double>& triangle, std::size_t rows) {
    const Kernels& loops = kernels();
    const std::size_t size = m_start.size() + 1;
    for (std::size_t j = 0; j < size; ++j) {
        const double* below = m_chunk[j];
        const double squares = loops.dot(below, below, rows);
        if (squares < std::numeric_limits<double>::min()) continue;
        double& diagonal = triangle[j * size + j];
        const double reflected = -std::copysign(std::sqrt(diagonal * diagonal + squares), diagonal);
        const double head = diagonal - reflected;
        for (std::size_t k = j + 1; k < size; ++k) {
            double& top = triangle[k * size + j];
            const double amount = (top + loops.dot(below, m_chunk[k], rows) / head) / reflected;
            top += amount * head;
            loops.addScaled(m_chunk[k], amount, below, m_chunk[k], rows);
        }
        diagonal = reflected;
    }
}

}  // namespace blockfit
