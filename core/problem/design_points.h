#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// The rows of a table, grouped by design point: a design point is one setting of all the inputs, and its rows are
/// replicates.
struct DesignPoints {
    std::vector<std::uint32_t> order;  ///< The rows, sorted by their values, so the order of the file plays no part.
    std::vector<std::uint32_t> designPointOf;  ///< For each row. DesignPoints are numbered in that order.
    std::size_t count = 0;
    bool onlyCopies =
        false;  ///< Whether some design points have several rows, and all of those agree in the target too.

    explicit DesignPoints(const Samples& samples);

    /// Whether some rows are repeated measurements, whose differences show the noise.
    [[nodiscard]] bool hasReplicates() const { return count < designPointOf.size() && !onlyCopies; }
};

/// Holds out whole design points, so that no row is graded by its own replicate. With only a handful of design points
/// it holds out rows. The same rows give the same split in any order, and in any units.
[[nodiscard]] RowSplit splitDesignPoints(const Samples& samples, double heldOutShare, std::uint64_t seed);

/// The rows of a problem with a time input, from the earliest to the latest.
[[nodiscard]] std::vector<std::uint32_t> rowsInTimeOrder(const Problem& problem);

/// Holds out the latest rows of such a problem, or the latest of each group. Rows of one time stay together.
[[nodiscard]] RowSplit splitLatest(const Problem& problem, double heldOutShare, std::uint64_t seed);

/// Deals the design points at random into so many folds, or into as many as there are design points; or the rows, if
/// the design points are too few to leave one out. Each fold is the rows that it keeps back.
[[nodiscard]] std::vector<std::vector<std::uint32_t>> foldsOf(const Samples& samples, std::size_t folds,
                                                              std::uint64_t seed);

/// Whether it has more groups than are needed to compare formulas on.
[[nodiscard]] bool hasManyGroups(const Problem& problem);

/// RowSplit::firstRows(). A group shows its own constants only if it is seen whole, so of many groups it takes only the
/// first few.
[[nodiscard]] std::vector<std::uint32_t> firstRowsOfFewGroups(const Problem& problem, const RowSplit& split,
                                                              std::size_t limit);

/// The first rows with the least and the greatest value of a column.
[[nodiscard]] std::array<std::uint32_t, 2> endRowsOf(std::span<const double> column);

}  // namespace blockfit
