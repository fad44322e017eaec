#pragma once

#include "core/fit/formula_fit.h"
#include "core/inference/estimates.h"
#include "core/project/equation.h"

namespace blockfit {

struct OwnFit {
    Equation equation;  ///< With the formula in hand, and among the user's own models.
    FormulaFit fit;     ///< It has not converged either if the rows leave some parameter undetermined.
    Estimates estimates;
};
/// fitFormula(), which depends on the equation's rows and what is known of them, and not on any search or split.
[[nodiscard]] OwnFit withOwnFormula(Equation equation, std::string_view formula, const ParameterStarts& starts = {},
                                    const std::stop_token& stop = {});

}  // namespace blockfit
