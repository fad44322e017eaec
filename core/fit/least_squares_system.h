#pragma once

#include "core/fit/least_squares.h"

namespace blockfit {

/// The weighted residuals of a formula as a function of its unknowns, read a chunk of rows at a time.
/// Residuals are in units of unit(), so that their squares neither overflow nor vanish.
class ResidualSystem {
public:
    /// Keeps references to `samples` and `options`.
    ResidualSystem(Expression expression, const Samples& samples, const LeastSquaresOptions& options);

    [[nodiscard]] const std::vector<double>& start() const { return m_start; }
    [[nodiscard]] std::size_t unknownOf(std::size_t constant) const { return m_unknowns[constant]; }
    [[nodiscard]] const Expression& expressionAt(std::span<const double> unknowns);
    [[nodiscard]] double unit() const { return m_unit; }
    [[nodiscard]] double targetNorm() const { return m_targetNorm; }
    [[nodiscard]] std::size_t countedRows() const { return m_countedRows; }
    [[nodiscard]] bool spent() const { return m_budget != nullptr && m_budget->spent(); }

    /// Infinite if some row is undefined, or if it is known to exceed `ceiling`.
    [[nodiscard]] double rss(std::span<const double> unknowns, double ceiling);

    /// R of the QR factorisation of [Jacobian, residuals]: square and column-major. Empty if the budget ran out.
    /// Unlike the normal equations, it keeps its digits on ill-conditioned problems.
    [[nodiscard]] std::vector<double> triangle(std::span<const double> unknowns);

private:
    void weigh(double* column, double factor, std::size_t first, std::size_t rows) const;
    void writeResiduals(double* out, std::size_t first, std::size_t rows) const;
    void absorbChunk(std::vector<double>& triangle, std::size_t rows);

    Expression m_expression;
    const Samples& m_samples;
    std::span<const double> m_weights;
    Budget* m_budget;
    std::vector<std::size_t> m_unknowns;
    std::vector<double> m_start;
    double m_unit = 1;
    double m_targetNorm = 0;
    std::size_t m_countedRows = 0;
    Evaluator m_evaluator;
    std::vector<double> m_values;
    std::vector<double> m_jacobian;
    ArrayPool m_chunk;  ///< A column for each unknown, then the residuals.
};

}  // namespace blockfit
