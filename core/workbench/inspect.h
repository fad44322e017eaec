#pragma once

#include "core/score/summary.h"
#include "core/workbench/draft.h"
#include "core/workbench/study.h"
#include <stop_token>

namespace blockfit {

/// For each Block of a Sum at any depth: its variance over that of all the Sum's blocks, on a sample of the
/// rows. The shares add up to 1, unless nothing varies and all are 0.
[[nodiscard]] std::vector<double> blockShares(const Study& study, const Part& sum);

/// A number in a formula.
struct ConstantInfo {
    int node = 0;  ///< Where it is in the formula, for highlighting and for fixConstant().
    double value = 0;
    bool fitted = false;  ///< False for an exact number, which has no standard error.
    bool locked = false;
    double standardError = 0;  ///< Infinite where the rows do not determine it.
    std::string name;          ///< As in parametersOf(); empty for a plain number.
};

/// Every number in the formula but pi, in reading order. A parameter comes once, at its first occurrence.
[[nodiscard]] std::vector<ConstantInfo> constantsOf(const Study& study, const Draft& draft);

/// The bi-correlation tests of a formula's inputs on a smooth model of the rows, which knows nothing of the formula
/// and so can contradict it. Empty if no such model fits.
[[nodiscard]] PairTests pairTestsOnRows(const Study& study, const Expression& formula,
                                        const std::stop_token& stop = {});

}  // namespace blockfit
