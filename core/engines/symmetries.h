#pragma once

#include "core/form/form.h"
#include "core/problem/problem.h"

namespace blockfit {

/// A function written as scale * f(variables), with fewer variables than it has inputs.
struct Reduced {
    Term scale;
    std::vector<Form> variables;
};

/// What the slopes of a formula show of the function that it follows closely, however it is spelled: inputs that act
/// only through their sum, their difference or a product of their powers, and those that are a plain power. Slopes
/// match if they differ by less than the share `tolerance`. Nothing if there is no such input, or no other.
[[nodiscard]] std::optional<Reduced> reducedBySymmetries(const Expression& formula, const Samples& samples,
                                                         double tolerance);

}  // namespace blockfit
