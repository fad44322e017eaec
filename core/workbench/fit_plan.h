#pragma once

#include "core/table/selection.h"

namespace blockfit {

/// What to fit to which columns.
struct FitPlan {
    ColumnChoices columns;
    std::string formula;
    std::vector<std::string> notes;
};

/// Reads the inputs and the target from a formula. The inputs are just the columns that it names, so that a gap in
/// another column costs no row. For a left side such as log(y), its values take the place of that column of `table`.
[[nodiscard]] FitPlan planFit(Table& table, const ColumnChoices& columns, const std::string& formula);

}  // namespace blockfit
