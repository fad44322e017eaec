#pragma once

#include "ui/control/input.h"
#include "ui/widgets/grid_model.h"

namespace blockfit {

/// Qt's views keep memory for every row, so a preview ends here.
constexpr std::size_t previewRows = 100'000;

/// The cells as they were understood, headed by their names and line numbers. A number's tooltip is its text.
[[nodiscard]] Grid tableGrid(const std::shared_ptr<const Table>& table);

/// The same with each column's part in its heading, and with what is left out in grey.
[[nodiscard]] Grid previewGrid(const Input& input);

/// "target", "input", "group", "error bars", "weights", or why the column is left out.
[[nodiscard]] QString partOfColumn(const Input& input, int column);

}  // namespace blockfit
