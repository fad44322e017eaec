#pragma once

#include "core/table/table.h"

namespace blockfit {

/// Columns that may hold replicates of one quantity.
struct ReplicateSet {
    std::string name;          ///< Of the quantity.
    std::vector<int> columns;  ///< Two or more, ascending.
};

/// "rep", "Replicate" and the like.
[[nodiscard]] bool isReplicateWord(std::string_view word);

/// By their names alone: "Rate 1" and "Rate 2", "OD a" and "OD b", a repeated name, or one with blanks to its right.
[[nodiscard]] std::vector<ReplicateSet> numberedColumnSets(const Table& table);

/// How well a set's columns agree, row by row.
struct ReplicateAgreement {
    double intraclass = 0;   ///< The intraclass correlation: 1 less the share of the variance that lies within rows.
    bool noiseLike = false;  ///< Their differences show no offset or trend, by von Neumann's ratio.
    bool smooth = false;     ///< Their mean changes little from row to row, as along a sorted input.
};

/// Whether the difference between a set's columns follows another column, and more closely than their mean does. Then
/// they are variables of their own, as an inlet's and an outlet's temperatures are.
[[nodiscard]] bool differByAnotherColumn(const Table& table, const ReplicateSet& set);

[[nodiscard]] ReplicateAgreement agreementOf(const Table& table, const ReplicateSet& set);

}  // namespace blockfit
