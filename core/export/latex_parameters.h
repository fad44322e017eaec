#pragma once

#include "core/inference/estimates.h"

#include <string>
#include <string_view>

namespace blockfit {

/// A number from numberText(), in math mode with its dollar signs.
[[nodiscard]] std::string latexNumberText(std::string_view number);
/// A unit for text mode, with its powers raised.
[[nodiscard]] std::string latexUnit(std::string_view unit);

/// The table of a model's parameters, and what they mean. It needs no package, and goes on over pages.
/// `digits` is as in textsOf(). Without `withNames`, the values alone say which constant is which.
[[nodiscard]] std::string latexParameterTable(const Problem& problem, const Estimates& estimates, int digits,
                                              bool withNames);

}  // namespace blockfit
