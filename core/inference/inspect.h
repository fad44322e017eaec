#pragma once

#include "core/laws/law.h"
#include "core/project/draft.h"
#include "core/project/study.h"
#include "core/score/summary.h"

#include <stop_token>

namespace blockfit {

/// For each Block of a Sum at any depth: its variance over that of all the Sum's blocks, on a sample of the
/// rows. The shares add up to 1, unless nothing varies and all are 0.
[[nodiscard]] std::vector<double> blockShares(const Study& study, const Part& sum);

/// How many numbers a fit estimates: a parameter by group has one for each group, or a mean and a spread if it is
/// random.
[[nodiscard]] std::size_t fittedValueCount(const Model& model);

/// The named law that a formula spells, among the catalogue's and the user's own. The names of its parameters say
/// which: a search gives it those of a law only where that could apply.
[[nodiscard]] std::optional<Law> lawOf(const Problem& problem, const Expression& formula);

/// How a formula in one input runs over the range of the rows: "Falls and levels off". Empty for any other formula.
[[nodiscard]] std::string courseText(const Problem& problem, const Expression& formula);

/// The bi-correlation tests of some inputs on a Kriging model of the rows, which knows nothing of any formula and so
/// can contradict one. Empty if no such model fits.
[[nodiscard]] PairTests pairTestsOnRows(const Study& study, const std::vector<int>& inputs,
                                        const std::stop_token& stop = {});

}  // namespace blockfit
