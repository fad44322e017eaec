#include "core/fit/covariance.h"

#include "core/fit/least_squares_system.h"
#include "core/formula/parameters.h"

#include "core/fit/group_fit.h"
#include "core/formula/groups.h"
#include "core/formula/kernels.h"
#include <algorithm>
#include <cmath>

namespace blockfit {

Covariance::Covariance(Expression formula, const Samples& samples)
    : m_formula(std::move(formula)), m_unknowns(unknownsOf(m_formula)) {
    m_count = m_unknowns.empty() ? 0 : std::ranges::max(m_unknowns) + 1;
    if (hasGroupParameters(m_formula)) m_byGroup = groupVariances(m_formula, samples);
    if (m_byGroup || m_count == 0 || m_unknowns.size() > mostConstants) return;
    const LeastSquaresOptions options;
    ResidualSystem system(m_formula, samples, options);
    const std::vector<double> triangle = system.triangle(system.start());
    const std::size_t size = m_count + 1;
    const auto at = [&](std::size_t row, std::size_t column) { return triangle[column * size + row] * system.unit(); };
    // The inverse of the triangle, transposed. An unknown that the others make redundant is left out.
    m_whitening.resize(m_count * m_count);
    for (std::size_t j = 0; j < m_count; ++j) {
        constexpr double redundant = 1e-11;
        double length = 0;
        for (std::size_t i = 0; i <= j; ++i) length = std::hypot(length, at(i, j));
        if (!(std::abs(at(j, j)) > redundant * length)) continue;
        double* row = &m_whitening[j * m_count];
        row[j] = 1 / at(j, j);
        for (std::size_t i = 0; i < j; ++i)
            for (std::size_t k = 0; k <= i; ++k) row[k] -= at(i, j) / at(j, j) * m_whitening[i * m_count + k];
    }
}

std::vector<double> Covariance::variancesAt(const Columns& inputs, std::size_t rows) const {
    if (m_byGroup) return m_byGroup(inputs, rows);
    constexpr std::size_t chunkRows = 1024;
    std::vector<double> variances(rows,
                                  m_count > 0 && m_whitening.empty() ? std::numeric_limits<double>::infinity() : 0);
    Evaluator evaluator;
    std::vector<double> values;
    std::vector<double> jacobian;
    for (std::size_t first = 0; first < rows && !m_whitening.empty(); first += chunkRows) {
        const std::size_t count = std::min(chunkRows, rows - first);
        values.resize(count);
        jacobian.resize(count * m_unknowns.size());
        evaluator.differentiate(m_formula, inputs, values, jacobian, first);
        for (std::size_t j = 0; j < m_count; ++j) {
            std::ranges::fill(values, 0);
            for (std::size_t c = 0; c < m_unknowns.size(); ++c)
                if (m_unknowns[c] <= j)
                    kernels().addScaled(values.data(), m_whitening[j * m_count + m_unknowns[c]], &jacobian[c * count],
                                        values.data(), count);
            for (std::size_t i = 0; i < count; ++i) variances[first + i] += values[i] * values[i];
        }
    }
    return variances;
}

}  // namespace blockfit
