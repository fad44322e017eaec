#pragma once

#include "core/form/form.h"

namespace blockfit {

/// A function of the target that may be simpler than the target: 1/y is a sum where y is 1/(1/a + 1/b).
enum class Outer : std::uint8_t { None, Inverse, Square, Log, InverseSquare, Sin, Cos, Asin, Exp, Logit, Root };

[[nodiscard]] bool isPower(Outer function);

/// What the function is applied to is y / unit, with the unit positive or negative so that this is in its domain.
struct OuterFunction {
    Outer kind = Outer::None;
    double unit = 1;

    [[nodiscard]] double operator()(double y) const;
    /// How far y moves for a unit move of the function.
    [[nodiscard]] double stretch(double y) const;
    [[nodiscard]] bool isUndoneOnlyAboveZero() const {
        return kind == Outer::Square || kind == Outer::InverseSquare || kind == Outer::Exp;
    }
    /// The form of y, given that of the function.
    [[nodiscard]] Form undone(Form inner) const;
};

/// The functions that are one-to-one on these values and can be undone with the functions allowed, likeliest first.
/// The identity is not among them. A few values of the wrong sign are put down to noise.
[[nodiscard]] std::vector<OuterFunction> outerFunctionsFor(std::span<const double> values, FunctionSet functions);

}  // namespace blockfit
