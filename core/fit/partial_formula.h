#pragma once

#include "core/problem/problem.h"

#include <string_view>

namespace blockfit {

/// A formula with unknown functions in it, such as m*g*h + f(v).
struct PartialFormula {
    Expression formula;  ///< Its variables are the inputs, then `parameters`, then the unknown functions.
    std::vector<std::string> parameters;
    std::vector<std::vector<int>> arguments;  ///< Of each unknown function: its inputs, ascending.
};

/// A name that is neither an input nor a function is an unknown function if a list of inputs follows it in brackets,
/// and else a parameter. f() may use every input. Throws InputError, with the position of a mistake.
[[nodiscard]] PartialFormula parsePartialFormula(std::string_view text, const Problem& problem);

}  // namespace blockfit
