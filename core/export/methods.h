#pragma once

#include "core/inference/estimates.h"
#include "core/project/equation.h"

#include <string>

namespace blockfit {

/// How the model in hand was found, fitted and tested, as a paragraph for a paper's methods section. It claims nothing
/// that the equation does not record.
[[nodiscard]] std::string methodsParagraph(const Equation& equation, const Estimates& estimates);

}  // namespace blockfit
