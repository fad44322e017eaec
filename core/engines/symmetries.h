#pragma once

#include "core/form/form.h"
#include "core/problem/problem.h"

namespace blockfit {

/// A function written as scale * f(variables), with fewer variables than it has inputs.
struct Reduced {
    Term scale;
    std::vector<Form> variables;
};

/// Symmetries of a function, from the gradient of any formula that approximates it: inputs that act only through their
/// sum or difference (translation), or through a product of their powers (scaling), and those that are a plain power.
/// Derivatives match if they differ by less than the share `tolerance`. Nothing if there is no such input, or no other.
[[nodiscard]] std::optional<Reduced> reducedBySymmetries(const Expression& formula, const Samples& samples,
                                                         double tolerance);

}  // namespace blockfit
