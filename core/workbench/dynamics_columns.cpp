#include "core/workbench/dynamics_columns.h"

#include <algorithm>
#include <span>

namespace blockfit {
namespace {

/// A clock falls back only where another run starts.
bool mostlyRises(std::span<const double> values) {
    constexpr double leastShare = 0.85;
    double rises = 0;
    for (std::size_t row = 1; row < values.size(); ++row) rises += values[row] > values[row - 1];
    return rises > 0 && rises >= leastShare * static_cast<double>(values.size() - 1);
}

}  // namespace

int likelyClockColumn(const Table& table) {
    const auto rank = [](const Column& column) {
        if (column.kind == ColumnKind::Date) return 0;
        if (column.values.empty()) return 3;
        return mostlyRises(column.values) ? 1 : 2;
    };
    std::vector<int> ranks(table.columns.size());
    std::ranges::transform(table.columns, ranks.begin(), rank);
    const auto best = std::ranges::min_element(ranks);
    return best == ranks.end() || *best == rank({}) ? -1 : static_cast<int>(best - ranks.begin());
}

}  // namespace blockfit
