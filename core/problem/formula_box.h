#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// A black box that evaluates `formula`, a function of that many variables, with muParser.
[[nodiscard]] std::shared_ptr<const BlackBox> makeFormulaBox(const Expression& formula, std::size_t variables);

}  // namespace blockfit
