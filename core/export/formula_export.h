#pragma once

#include "core/export/export.h"
#include "core/inference/rounding.h"

namespace blockfit {

/// The plain formula, in the inputs' symbols.
[[nodiscard]] Export textExport(const Problem& problem, const Expression& expression);

/// A formula for row 2 of a sheet that has rawArgumentsOf() in its first columns.
[[nodiscard]] Export excelExport(const Problem& problem, const RoundedModel& shown, bool wholeSheet);

}  // namespace blockfit
