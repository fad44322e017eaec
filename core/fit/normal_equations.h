#pragma once

#include "core/formula/tape.h"

namespace blockfit {

/// A defined value may have no slope, as sqrt(a*x) at x = 0, or 1/exp(a*x) where that overflows. Such a row has no say
/// in a step.
void zeroUndefinedSlopes(std::span<double> slopes);

/// A small least-squares problem by Cholesky factorisation, with the columns scaled to unit length. It allocates
/// nothing once warm, which a general matrix library cannot promise at these sizes.
class NormalEquations {
public:
    /// Takes the inner products of `count` columns of the pool from `first` on. False if one is not finite.
    bool assemble(const ArrayPool& columns, std::size_t first, std::size_t count, std::size_t rows);

    /// Factorises, with `damping` added to the first `damped` diagonal entries and a trace of it to all.
    void factorize(double damping = 0, std::size_t damped = 0);

    /// Replaces the columns' inner products with a residual by the step that removes most of it.
    void solve(std::span<double> products) const;

    /// The inverse of the factorised matrix, row by row.
    [[nodiscard]] std::vector<double> inverse() const;

private:
    std::size_t m_count = 0;
    std::vector<double> m_products;
    std::vector<double> m_scale;
    std::vector<double> m_lower;  ///< The factor, with the reciprocals of its diagonal.
};

}  // namespace blockfit
