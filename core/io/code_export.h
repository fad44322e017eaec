#pragma once

#include "core/io/export.h"
#include "core/io/rounding.h"

namespace blockfit {

/// A Python, C or MATLAB function. It takes every input, in order, so its callers survive a change of model.
[[nodiscard]] Export codeExport(const Problem& problem, const RoundedModel& shown, const ExportOptions& options);

/// The plain formula, in the inputs' symbols.
[[nodiscard]] Export textExport(const Problem& problem, const Expression& expression);

/// A formula for row 2 of a sheet that has the inputs in its first columns, in order.
[[nodiscard]] Export excelExport(const Problem& problem, const Expression& expression, bool wholeSheet);

}  // namespace blockfit
