#include "core/workbench/dynamics_columns.h"

#include <algorithm>
#include <span>

namespace blockfit {
namespace {

/// A clock falls back only where another run starts, and stands still only for replicates.
bool mostlyRises(std::span<const double> values, bool mayRepeat) {
    constexpr double leastShare = 0.85;
    constexpr double fewestWithRepeats = 5;
    double rises = 0;
    double steps = 0;
    for (std::size_t row = 1; row < values.size(); ++row) {
        rises += values[row] > values[row - 1];
        steps += !mayRepeat || values[row] != values[row - 1];
    }
    return rises >= (mayRepeat ? fewestWithRepeats : 1) && rises >= leastShare * steps;
}

}  // namespace

int likelyClockColumn(const Table& table) {
    const auto rank = [](const Column& column) {
        if (column.kind == ColumnKind::Date) return 0;
        if (column.values.empty()) return 4;
        return mostlyRises(column.values, false) ? 1 : mostlyRises(column.values, true) ? 2 : 3;
    };
    std::vector<int> ranks(table.columns.size());
    std::ranges::transform(table.columns, ranks.begin(), rank);
    const auto best = std::ranges::min_element(ranks);
    return best == ranks.end() || *best == rank({}) ? -1 : static_cast<int>(best - ranks.begin());
}

}  // namespace blockfit
