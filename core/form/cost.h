#pragma once

#include "core/form/form.h"

namespace blockfit {

/// The nats it takes to write a form down, in a code that favours what formulas of science are usually made of: few
/// occurrences of variables, small whole powers, common functions and few fitted numbers.
/// `variables` is how many there are to choose from.
[[nodiscard]] double costOf(const Form& form, std::size_t variables);
[[nodiscard]] double costOf(const Term& term, std::size_t variables);
[[nodiscard]] double costOf(const Factor& factor, std::size_t variables);

/// The nats by which a form of this cost is dearer than laws in so many of the inputs usually are.
[[nodiscard]] double excessCost(const Form& form, double cost);

/// A rounded constant term counts for nothing in an expression's size, yet it is a part that a law may not have.
[[nodiscard]] bool hasRoundOffset(const Form& form);

[[nodiscard]] double coefficientCost(Number coefficient);
[[nodiscard]] double powerCost(Number power);

/// That is abs(u), which must not be cheaper for being written in a way that no one would.
[[nodiscard]] bool isRootOfSquare(const Factor& factor);

}  // namespace blockfit
