#pragma once

#include "core/fit/formula_fit.h"
#include "core/score/noise.h"
#include "core/workbench/study.h"

namespace blockfit {

struct FitUnderNoise {
    FormulaFit fit;
    NoiseEstimate noise;
};

/// fitFormula() on every row, with what is known of the problem: its groups, its kind of errors, and the parameters'
/// ranges. Naming some parameters as shared makes the rest by group, and the reverse; if none is named, the rows
/// decide.
[[nodiscard]] FitUnderNoise fitWithKnowledge(const Study& study, std::string_view formula,
                                             const ParameterStarts& starts, const std::stop_token& stop);

}  // namespace blockfit
