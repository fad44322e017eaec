#pragma once

#include "core/formula/expression.h"
#include "core/units/unit.h"

#include <span>
#include <string>
#include <vector>

namespace blockfit {

/// The unit of each fitted or named constant of a formula, by node, in the units of its inputs and its target. It is
/// empty for a pure number, and where it depends on a quantity whose unit is not known.
[[nodiscard]] std::vector<std::string> constantUnits(const Expression& formula, std::span<const std::string> inputUnits,
                                                     const std::string& targetUnit);

/// The products of two or more inputs in a formula whose dimensions cancel, each once and without its constants.
[[nodiscard]] std::vector<Expression> dimensionlessGroupsIn(const Expression& formula,
                                                            std::span<const std::string> inputUnits);

}  // namespace blockfit
