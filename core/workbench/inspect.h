#pragma once

#include "core/fit/least_squares.h"
#include "core/laws/law.h"
#include "core/score/summary.h"
#include "core/workbench/draft.h"
#include "core/workbench/study.h"

#include <stop_token>

namespace blockfit {

/// For each Block of a Sum at any depth: its variance over that of all the Sum's blocks, on a sample of the
/// rows. The shares add up to 1, unless nothing varies and all are 0.
[[nodiscard]] std::vector<double> blockShares(const Study& study, const Part& sum);

struct GroupConstant {
    double value = 0;
    double standardError = 0;
};

/// A number in a formula.
struct ConstantInfo {
    int node = 0;  ///< Where it is in the formula, for highlighting and for fixConstant().
    double value = 0;
    bool fitted = false;  ///< False for an exact number, which has no standard error.
    bool locked = false;
    double standardError = 0;  ///< Infinite where the rows do not determine it.
    std::string name;          ///< As in parametersOf(); empty for a plain number.
    std::string unit;
    std::string meaning;  ///< In a named law: "the input at half of it".
    /// Of a parameter by group, for each of those. `value` is then the typical one.
    std::vector<GroupConstant> byGroup;
};

/// Every number in the formula but pi, in reading order. A parameter comes once, at its first occurrence.
[[nodiscard]] std::vector<ConstantInfo> constantsOf(const Study& study, const Draft& draft);

/// The same with the standard errors of a fit that is at hand.
[[nodiscard]] std::vector<ConstantInfo> constantsOf(const Problem& problem, const LeastSquaresFit& fit);
/// Those that have a name, in natural order.
[[nodiscard]] std::vector<ConstantInfo> parametersAmong(std::vector<ConstantInfo> constants);

/// How many numbers a fit moves: a parameter by group counts once for each group.
[[nodiscard]] std::size_t fittedValueCount(const Expression& formula);

/// The named law that a formula spells, among the catalogue's and the user's own.
[[nodiscard]] std::optional<Law> lawOf(const Problem& problem, const Expression& formula);

/// The bi-correlation tests of a formula's inputs on a smooth model of the rows, which knows nothing of the formula
/// and so can contradict it. Empty if no such model fits.
[[nodiscard]] PairTests pairTestsOnRows(const Study& study, const Expression& formula,
                                        const std::stop_token& stop = {});

}  // namespace blockfit
