#pragma once

#include "core/table/table.h"
#include "core/view/plot/plot_content.h"

namespace blockfit {

/// A column's name with its unit.
[[nodiscard]] std::string titleOfColumn(const Column& column);

/// The target against another column, coloured by the column `group` unless that is -1. The ids are the table's rows.
[[nodiscard]] PlotContent tableContent(const Table& table, int column, int target, int group);

}  // namespace blockfit
