#pragma once

#include "core/inference/estimates.h"
#include "core/project/equation.h"

namespace blockfit {

// What is said of a model's law, groups, units and constraints.

/// "Hill equation: EC50 = 4.02e-8 ± 2.1e-9 M, n = 1.31 ± 0.07." If the model spells no named law,
/// how it runs: "Falls and levels off." Empty if it has several inputs.
[[nodiscard]] std::string lawSentence(const Problem& problem, const Expression& formula,
                                      std::span<const Estimate> estimates);

/// Which parameters the groups share, which constraints are proved and which are not, and the dimensionless groups.
[[nodiscard]] std::vector<std::string> knowledgeSentences(const Problem& problem, const Expression& formula);

/// The one of those on what is not proved, or nothing.
[[nodiscard]] std::string unmetSentence(const Problem& problem, const Expression& formula);

/// "K_m is the input at half of it; ...", of a named law's parameters.
[[nodiscard]] std::string meaningSentence(std::span<const Estimate> estimates);

/// As programs read it: in the functions that they know, and with a parameter by group as its name.
[[nodiscard]] std::string textForPrograms(const Expression& formula, std::span<const std::string> symbols);

}  // namespace blockfit
