#pragma once

#include "core/problem/variable_names.h"

#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

/// The unit that has to be stated beside a formula that shows a variable by this name. Often empty.
[[nodiscard]] std::string unitBeside(const Variable& variable, std::string_view shownName);

/// "The formula gives E in J, with m in kg and v in m/s." Dates are left to timeSentences(). May be empty.
[[nodiscard]] std::string unitsSentence(const Expression& formula, const Problem& problem);

}  // namespace blockfit
