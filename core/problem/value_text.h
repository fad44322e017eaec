#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// A value of a variable, to enough digits to place it within the variable's range however far that is from 0.
/// That of a group is its label, and that of a date is a date.
[[nodiscard]] std::string valueText(double value, const Variable& variable, int digits = 6);

/// "1 to 2.5".
[[nodiscard]] std::string rangeText(const Variable& variable);
/// An error, to three digits.
[[nodiscard]] std::string errorText(double error);
/// "62%". No probability is shown as certain: the ends are ">99%" and "<1%".
[[nodiscard]] std::string probabilityText(double probability);

}  // namespace blockfit
