#pragma once

#include "core/formula/expression.h"
#include "core/units/unit.h"

#include <span>
#include <string>
#include <vector>

namespace blockfit {

/// The unit of each fitted or named constant of a formula, by node, in the units of its inputs and its target. It is
/// empty for a pure number, and where it depends on a quantity whose unit is not known. A conversion that the
/// formula spells out counts: B is in K in exp(-B/(T + 273.15)).
[[nodiscard]] std::vector<std::string> constantUnits(const Expression& formula, std::span<const std::string> inputUnits,
                                                     const std::string& targetUnit);

/// The same curve once each input, and the value, is multiplied by a factor, as far as the formula's parameters can
/// take those up. Whether they could is for the caller to check.
[[nodiscard]] Expression withParametersRescaled(const Expression& formula, std::span<const double> inputFactors,
                                                double targetFactor);

/// The products of two or more inputs in a formula whose dimensions cancel, each once and without its constants.
[[nodiscard]] std::vector<Expression> dimensionlessGroupsIn(const Expression& formula,
                                                            std::span<const std::string> inputUnits);

}  // namespace blockfit
