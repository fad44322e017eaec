#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// The inputs' names, as typed.
[[nodiscard]] std::vector<std::string> inputNames(const Problem& problem);

/// The inputs' names and then the target's, as formulas show them: "v" for "v [m/s]". A name stays whole if its unit is
/// not understood, or if it would then be another's.
[[nodiscard]] std::vector<std::string> bareNames(const Problem& problem);
[[nodiscard]] std::vector<std::string> bareInputNames(const Problem& problem);

/// bareInputNames() for a formula in plain text: a name that is not one word, or is a function's, stands in "quotes".
[[nodiscard]] std::vector<std::string> formulaNames(const Problem& problem);

}  // namespace blockfit
