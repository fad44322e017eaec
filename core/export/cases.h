#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// One stretch of a formula with thresholds.
struct FormulaCase {
    /// `left` is below `right`, or else not above it.
    struct Condition {
        Expression left;
        Expression right;
        bool strictly = false;
    };

    Expression formula;
    std::vector<Condition> conditions;  ///< All of them hold.
};

/// The stretches that some row lies in, each without a threshold. Where the thresholds are in one input alone, the
/// conditions are on that input. Empty if there are none, or too many to read.
[[nodiscard]] std::vector<FormulaCase> casesOf(const Expression& formula, const Samples& rows, int digits);

}  // namespace blockfit
