#pragma once

#include "core/fit/starts/trials.h"

namespace blockfit {

/// For each group, a value for every parameter.
using GroupTable = std::vector<std::vector<double>>;

/// The input that numbers the groups, and how many there are.
struct GroupInput {
    int input = 0;
    std::size_t count = 0;
};

/// The formula with the parameters that are `own` by group, and each other one at its median.
[[nodiscard]] Expression groupedFormula(const ParametricFormula& formula, const GroupInput& groups,
                                        const GroupTable& table, const std::vector<bool>& own);
/// The reverse.
[[nodiscard]] GroupTable groupTableOf(const ParametricFormula& formula, const GroupInput& groups,
                                      const Expression& grouped);

/// Fits the groups together from the table, and then gives those that fit worst a start on their own rows, for as long
/// as that helps. The shared parameters stay where the first fit leaves them.
[[nodiscard]] GroupTable withGroupsStarted(const FitTask& task, const RoughRows& rough, const GroupInput& groups,
                                           GroupTable table, const std::vector<bool>& own);

}  // namespace blockfit
