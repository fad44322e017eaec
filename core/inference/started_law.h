#pragma once

#include "core/fit/formula_fit.h"
#include "core/laws/law.h"
#include "core/project/study.h"

namespace blockfit {

/// A law as a formula in one input, with starts from the rows.
struct StartedFormula {
    std::string formula;
    ParameterStarts starts;
    Expression curve;  ///< With those starts. Empty if the law is undefined on the rows.
};

/// A temperature or an angle is converted to kelvins or radians where the law demands that, or fits better for it.
[[nodiscard]] StartedFormula startedOn(const Study& study, const Law& law, int input);

}  // namespace blockfit
