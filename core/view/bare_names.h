#pragma once

#include "core/problem/problem.h"

#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

/// The inputs' names and then the target's, as formulas show them: "v" for "v [m/s]". A name stays whole if its unit is
/// not understood, or if it would then be another's.
[[nodiscard]] std::vector<std::string> bareNames(const Problem& problem);
[[nodiscard]] std::vector<std::string> bareInputNames(const Problem& problem);

/// The unit that has to be stated beside a formula that shows a variable by this name. Often empty.
[[nodiscard]] std::string unitBeside(const Variable& variable, std::string_view shownName);

/// "The formula gives E in J, with m in kg and v in m/s." Dates are left to timeSentences(). May be empty.
[[nodiscard]] std::string unitsSentence(const Expression& formula, const Problem& problem);

}  // namespace blockfit
