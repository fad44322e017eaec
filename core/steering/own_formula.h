#pragma once

#include "core/fit/formula_fit.h"
#include "core/inference/estimates.h"
#include "core/project/project.h"

namespace blockfit {

struct OwnFit {
    Project project;  ///< With the formula in hand, and among the user's own models.
    FormulaFit fit;   ///< It has not converged either if the rows leave some parameter undetermined.
    Estimates estimates;
};
/// fitFormula(), which depends on the project's rows and what is known of them, and not on any search or split.
[[nodiscard]] OwnFit withOwnFormula(Project project, std::string_view formula, const ParameterStarts& starts = {},
                                    const std::stop_token& stop = {});

}  // namespace blockfit
