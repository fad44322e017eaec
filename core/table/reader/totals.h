#pragma once

#include "core/table/table.h"

#include <span>

namespace blockfit::reader {

/// A row with a label such as "Total" or "Mean".
struct SummaryLabel {
    std::size_t row = 0;
    std::string text;
};

/// Whether a cell may label a row of totals or other statistics.
[[nodiscard]] bool isSummaryLabel(std::string_view text);

/// Whether a cell holds a sum, allowing for rounding.
[[nodiscard]] bool isTotalOf(double cell, double sum);

/// The rows that sum up other rows, ascending. A label counts at the foot of the table, unless it recurs, as a group's
/// does; elsewhere, or with no label, the row must hold the sums of those above it.
[[nodiscard]] std::vector<std::size_t> findSummaryRows(const Table& table, std::span<const SummaryLabel> labels);

}  // namespace blockfit::reader
