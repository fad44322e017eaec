#pragma once

#include "core/formula/expression.h"

#include <vector>

namespace blockfit {

// Parameters with a value for each group. The groups are numbered from 0, by one of the inputs.

/// The nodes of a formula's parameters by group, one for each, in the order in which they first occur.
[[nodiscard]] std::vector<Node> groupParametersOf(const Expression& formula);
[[nodiscard]] bool hasGroupParameters(const Expression& formula);
/// The input that numbers the groups, in a formula that has such parameters.
[[nodiscard]] int groupInputOf(const Expression& formula);

/// The named parameter gets these values, to be fitted, whether it was shared or by group.
[[nodiscard]] Expression withGroupValues(const Expression& formula, ParameterName name, int groupInput,
                                         std::vector<double> values);

/// The formula of one group, with that group's constants filled in.
[[nodiscard]] Expression inGroup(const Expression& formula, std::size_t group);
/// The same with the median of each parameter's values.
[[nodiscard]] Expression inTypicalGroup(const Expression& formula);

}  // namespace blockfit
