#pragma once

#include "core/workbench/draft.h"
#include "core/workbench/study.h"

namespace blockfit {

/// For each Block of a Sum at any depth: its variance over that of all the Sum's blocks, on a sample of the training
/// rows. The shares add up to 1, unless nothing varies and all are 0.
[[nodiscard]] std::vector<double> blockShares(const Study& study, const Part& sum);

/// A number in a formula.
struct ConstantInfo {
    int node = 0;  ///< Where it is in the formula, for highlighting and for fixConstant().
    double value = 0;
    bool fitted = false;  ///< False for an exact number, which has no standard error.
    bool locked = false;
    double standardError = 0;  ///< Infinite where the rows do not determine it.
};

/// Every number in the formula but pi, in reading order. On a very large table the standard errors are worked out on a
/// sample, and scaled to all the training rows.
[[nodiscard]] std::vector<ConstantInfo> constantsOf(const Study& study, const Draft& draft);

}  // namespace blockfit
