#pragma once

#include "core/export/outline.h"
#include "core/inference/estimates.h"

namespace blockfit {

// A model with symbols for its parameters, and the table of their values, before any layout.

/// Each named constant of a formula becomes a variable, whose name is added to `names`. One by group stays, since it
/// is written by its name already.
[[nodiscard]] Expression withParametersAsSymbols(const Expression& named, std::vector<std::string>& names);

/// An estimate's numbers as text. Without an error, `error` says why and the interval is empty.
struct EstimateTexts {
    std::string value;
    std::string error;
    std::string low;
    std::string high;
    std::string betweenSd;
};
/// Its group's label, or "mean" for a population's.
[[nodiscard]] std::string groupText(const Estimate& estimate);
/// The value has at least `digits` digits, and more if its error calls for them. With 0 it has all.
[[nodiscard]] EstimateTexts textsOf(const Estimate& estimate, int digits);

/// A row for each estimate that has a name. Columns that would be empty are left out.
[[nodiscard]] TextTable estimateTable(const Estimates& estimates, int digits);
/// The same for a terminal: by name, with many digits, and without intervals.
[[nodiscard]] TextTable parameterTable(const Estimates& estimates);
/// Empty unless there are two fitted parameters, and not too many.
[[nodiscard]] TextTable correlationTable(const Estimates& estimates);

}  // namespace blockfit
