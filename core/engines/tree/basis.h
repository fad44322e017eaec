#pragma once

#include "core/formula/tape.h"

namespace blockfit::tree {

/// A QR factorisation that grows and shrinks a column at a time (modified Gram-Schmidt), so that the columns which
/// stay the same through a fit are factorised once.
class Basis {
public:
    void reset(std::size_t capacity, std::size_t rows);
    [[nodiscard]] std::size_t size() const { return m_size; }
    void truncate(std::size_t size) { m_size = size; }

    /// Where to write the next column, before push().
    [[nodiscard]] double* next() { return m_directions[m_size]; }
    /// Returns the share of the column's length that the earlier ones cannot explain; 0 if it is not finite.
    double push();

    /// Takes directions `first` and up out of `vector`, and writes how much of each it had to `coordinates[first...]`.
    void remove(double* vector, std::size_t first, std::span<double> coordinates) const;
    /// Turns coordinates along all the directions into weights of the columns.
    void toWeights(std::span<double> coordinates) const;
    /// Adds up the squares of each row: how much that row decides its own fitted value.
    void leverages(double* out);

    /// The part of the factorisation that belongs to the last columns, once the earlier ones are projected out.
    class Tail {
    public:
        /// The weights that best explain the coordinates, with Marquardt's damping.
        [[nodiscard]] const std::vector<double>& solve(double damping);
        /// The sum of squares that an undamped solution would explain.
        [[nodiscard]] double promise() const { return m_promise; }

    private:
        friend Basis;
        std::vector<double> m_triangle;  ///< Row by row, each followed by its coordinate.
        std::vector<double> m_scales;
        std::vector<double> m_work;
        std::vector<double> m_weights;
        double m_promise = 0;
    };
    void copyTail(std::size_t first, std::span<const double> coordinates, Tail& tail) const;

private:
    [[nodiscard]] double entry(std::size_t row, std::size_t column) const {
        return m_triangle[column * m_capacity + row];
    }

    const Kernels& m_loops = kernels();
    ArrayPool m_directions;
    std::vector<double> m_triangle;
    std::vector<double> m_lengths;
    std::size_t m_capacity = 0;
    std::size_t m_size = 0;
    std::size_t m_rows = 0;
};

}  // namespace blockfit::tree
