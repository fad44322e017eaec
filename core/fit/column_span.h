#pragma once

#include "core/formula/tape.h"

#include <vector>

namespace blockfit {

/// Modified Gram-Schmidt, which tells how far each column is from the span of those before it. Unlike normal equations
/// it keeps every digit.
class ColumnSpan {
public:
    ColumnSpan(std::size_t columns, std::size_t rows);

    /// The caller fills it. After distanceOf() it holds what lies outside the span, at unit length.
    [[nodiscard]] double* column(std::size_t index) { return m_pool[index]; }
    [[nodiscard]] const double* column(std::size_t index) const { return m_pool[index]; }

    /// Takes in the columns from `first` up to `end`. Several at a time share each earlier one while it is in the
    /// cache.
    void prepare(std::size_t first, std::size_t end);
    /// The share of a column that lies outside the span of those before it. Call it for each in turn.
    double distanceOf(std::size_t c);
    void leaveOut(std::size_t c);

    /// The multiples of the columns up to this one, each at unit length, whose sum comes nearest to zero.
    [[nodiscard]] std::vector<double> combinationFor(std::size_t c) const;
    [[nodiscard]] double sizeOf(std::size_t c) const { return m_sizes[c]; }

private:
    [[nodiscard]] double lengthOf(std::size_t c) const;
    void projectOff(std::size_t earlier, std::size_t c, double share);

    std::size_t m_rows;
    std::size_t m_prepared = 0;
    ArrayPool m_pool;
    std::vector<std::vector<double>> m_shares;  ///< The columns of the triangular factor.
    std::vector<double> m_sizes;
};

}  // namespace blockfit
