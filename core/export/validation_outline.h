#pragma once

#include "core/export/outline.h"

// A validation in words, wherever it is shown. The equation has a search, and the validation is of that.

namespace blockfit {

/// The shape of each fold's formula, as in shapeNumbers(). The recommended model's is 0.
[[nodiscard]] std::vector<std::size_t> foldShapes(const Equation& equation, const Validation& validation);

/// What was left out, the error on it, how often the same shape won, and whether it was stopped.
[[nodiscard]] std::vector<std::string> validationSentences(const Equation& equation, const Validation& validation);

/// A row for each fold, with its formula last.
[[nodiscard]] TextTable validationTable(const Equation& equation, const Validation& validation);

}  // namespace blockfit
