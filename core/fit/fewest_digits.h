#pragma once

#include "core/formula/expression.h"

#include <functional>

namespace blockfit {

/// A formula's error, which is infinite if it breaks a requirement.
using ErrorOfFormula = std::function<double(const Expression&)>;

/// Rounds each fitted constant to as few significant digits as keep the error within `allowed`. The most sensitive goes
/// first, and each may use its share of the slack. With `refit`, the constants not yet rounded make up for it.
[[nodiscard]] Expression withFewestDigits(const Expression& formula, double allowed, const ErrorOfFormula& errorOf,
                                          const std::function<Expression(const Expression&)>& refit = {});

}  // namespace blockfit
