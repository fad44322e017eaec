#include "core/fit/column_span.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

ColumnSpan::ColumnSpan(std::size_t columns, std::size_t rows) : m_rows(rows), m_shares(columns), m_sizes(columns) {
    m_pool.reshape(columns, rows);
}

void ColumnSpan::prepare(std::size_t first, std::size_t end) {
    for (std::size_t c = first; c < end; ++c) {
        m_sizes[c] = lengthOf(c);
        kernels().scale(m_pool[c], std::isnormal(m_sizes[c]) ? 1 / m_sizes[c] : 0, m_pool[c], m_rows);
        m_shares[c].reserve(c + 1);
    }
    std::vector<double> shares(end - first);
    for (std::size_t earlier = 0; earlier < first; ++earlier) {
        kernels().dots(m_pool[earlier], m_pool[first], m_pool.stride(), shares.size(), shares.data(), m_rows);
        for (std::size_t c = first; c < end; ++c) projectOff(earlier, c, shares[c - first]);
    }
    m_prepared = end;
}

double ColumnSpan::distanceOf(std::size_t c) {
    if (c >= m_prepared) prepare(c, c + 1);
    for (std::size_t earlier = m_shares[c].size(); earlier < c; ++earlier)
        projectOff(earlier, c, kernels().dot(m_pool[earlier], m_pool[c], m_rows));
    const double distance = lengthOf(c);
    m_shares[c].push_back(distance);
    kernels().scale(m_pool[c], distance > 0 ? 1 / distance : 0, m_pool[c], m_rows);
    return distance;
}

void ColumnSpan::leaveOut(std::size_t c) {
    std::fill_n(m_pool[c], m_rows, 0.0);
}

std::vector<double> ColumnSpan::combinationFor(std::size_t c) const {
    std::vector<double> multiples = m_shares[c];
    multiples.back() = -1;
    for (std::size_t k = c; k-- > 0;) {
        if (multiples[k] == 0) continue;
        multiples[k] /= m_shares[k][k];
        kernels().addScaled(multiples.data(), -multiples[k], m_shares[k].data(), multiples.data(), k);
    }
    return multiples;
}

double ColumnSpan::lengthOf(std::size_t c) const {
    return std::sqrt(kernels().dot(m_pool[c], m_pool[c], m_rows));
}

void ColumnSpan::projectOff(std::size_t earlier, std::size_t c, double share) {
    kernels().addScaled(m_pool[c], -share, m_pool[earlier], m_pool[c], m_rows);
    m_shares[c].push_back(share);
}

}  // namespace blockfit
