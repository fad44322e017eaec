#pragma once

#include "core/fit/likelihood/unknowns.h"
#include "core/formula/tape.h"

#include <span>
#include <vector>

namespace blockfit {

/// A deviance near a point, as a linear least-squares problem: R of the QR factorisation of [Jacobian, residuals].
/// Unlike the normal equations, it keeps its digits on ill-conditioned problems. A group's own unknowns meet only its
/// rows, so R is a block for each group and one triangle for the shared unknowns, and grows in proportion to the
/// groups.
struct Linearization {
    explicit Linearization(const Unknowns& layout);

    Unknowns unknowns;
    std::vector<double> own;     ///< For each group, own × (columns + 1), by column. The last has the residuals.
    std::vector<double> shared;  ///< (shared + 1) × (shared + 1), likewise.

    [[nodiscard]] std::size_t blockSize() const { return unknowns.own * (unknowns.columns() + 1); }
    [[nodiscard]] const double* block(std::size_t group) const { return own.data() + group * blockSize(); }

    /// Takes in some rows of one group, from `offset` on, and leaves in them what is for addShared().
    void addOwn(std::size_t group, ArrayPool& terms, std::size_t offset, std::size_t rows);
    void addShared(ArrayPool& terms, std::size_t rows);
    void divideColumn(std::size_t column, double divisor);

    [[nodiscard]] bool isFinite() const;
    // Each has a value for every unknown.
    [[nodiscard]] std::vector<double> columnNorms() const;
    /// Minus half the gradient of the deviance.
    [[nodiscard]] std::vector<double> descent() const;
    /// By how much the deviance should fall with a change of the unknowns.
    [[nodiscard]] double promiseOf(std::span<const double> change) const;
    /// Of the information on a group's own unknowns.
    [[nodiscard]] double logDeterminantOf(std::size_t group) const;
};

/// Householder reflections that fold rows into the `height` × `width` triangle above them. Its column j goes with
/// the column `firstColumn + j` of the terms.
void foldRows(double* triangle, std::size_t height, std::size_t width, ArrayPool& terms, std::size_t firstColumn,
              std::size_t offset, std::size_t rows);

}  // namespace blockfit
