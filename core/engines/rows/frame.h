#pragma once

#include "core/base/random.h"
#include "core/fit/rows.h"
#include "core/form/form.h"
#include "core/form/outer_function.h"

#include <vector>

namespace blockfit {

/// The target with some of a formula peeled off: function((y - offset)/scale). Under a root or a logarithm, a fit
/// cannot cross a row where it is undefined; with those undone, what is left is often a plain sum.
struct Frame {
    Form offset;
    Term scale = constantTerm(fixedAt(1));
    OuterFunction function;

    /// Rows whose weighted residuals are, to first order, those of the target under the given weights. A row where the
    /// frame is undefined has no weight.
    [[nodiscard]] Rows rowsFrom(const Rows& rows, std::vector<double> weights) const;
    /// The form of y, given that of the frame.
    [[nodiscard]] Form undone(Form inner) const;
};

/// A frame at random, made of the parts of a fitted form that look right already: blocks with round coefficients, and
/// powers that all blocks share. It may have neither.
[[nodiscard]] Frame frameAround(const Form& form, const Rows& rows, FunctionSet functions, Random& random);

}  // namespace blockfit
