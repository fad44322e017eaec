#pragma once

#include "core/form/form.h"

namespace blockfit {

/// A curve of one input that textbooks use.
struct StandardCurve {
    /// What kind of number a parameter is, which says where to start it from.
    enum class Role { Linear, Rate, Scale, Place, Width, Exponent };

    Expression formula;  ///< Variable 0 is the input, and variable 1 + k is parameter k.
    std::vector<Role> roles;

    /// In the given input, with these values of its parameters, all free. It is not normalized.
    [[nodiscard]] Form formAt(std::span<const double> values, int input) const;
};

[[nodiscard]] const std::vector<StandardCurve>& standardCurves();

/// Whether a normalized form has the shape of one of them.
[[nodiscard]] bool isStandardCurve(const Form& form);

}  // namespace blockfit
