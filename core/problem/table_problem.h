#pragma once

#include "core/problem/problem.h"
#include "core/table/selection.h"

namespace blockfit {

constexpr std::size_t minimumRows = 4;

struct LeftOutColumn {
    int column = 0;
    Omission reason;
    bool operator==(const LeftOutColumn&) const = default;
};

struct TableProblem {
    Problem problem;                  ///< Its inputs are in the order of Selection::inputs, and then the group.
    std::vector<std::uint32_t> rows;  ///< For each sample, its row in the table.
    std::vector<LeftOutLines> leftOutRows;
    std::vector<LeftOutColumn> leftOutColumns;
    /// The table's notes, each row and column left out, and the use of error bars. Empty for a clean table.
    Notes notes;
};

/// The value of a group's input for each label; NaN for one that it does not know.
[[nodiscard]] std::vector<double> groupNumbers(std::span<const std::string> labels, const Variable& group);

/// Takes the rows that have a number in every selected column. Throws InputError if they are fewer than
/// `minimumRows`, if there is no input, or if a column has two parts to play.
[[nodiscard]] TableProblem makeProblem(const Table& table, const Selection& selection);

}  // namespace blockfit
