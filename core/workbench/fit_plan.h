#pragma once

#include "core/project/equation.h"
#include "core/table/selection.h"

namespace blockfit {

/// Blanks the left side and its sign, so that a mistake in the rest is still pointed at where it was typed.
[[nodiscard]] std::string withoutLeftSide(const std::string& formula, const std::string& leftSide);

/// What to fit to which columns.
struct FitPlan {
    ColumnChoices columns;
    std::string formula;
    Notes notes;
};

/// Reads the inputs and the target from a formula. The inputs are just the columns that it names, so that a gap in
/// another column costs no row. A left side such as log(y) is derived in `table`, and becomes the target.
[[nodiscard]] FitPlan planFit(Table& table, const ColumnChoices& columns, const std::string& formula);

/// What to hand to withOwnFormula().
struct EquationFitPlan {
    Equation equation;
    std::string formula;  ///< Its characters keep their positions.
};

/// The same from an equation. A left side such as log(y) gives a new equation, with that target and no models, since
/// errors in y and in log(y) cannot be compared. Any other formula leaves the equation as it is.
[[nodiscard]] EquationFitPlan planFit(const Equation& equation, const std::string& formula);

}  // namespace blockfit
