#pragma once

#include "core/fit/rows.h"
#include "core/score/dimensions.h"

#include <string_view>

namespace blockfit {

/// What a form gains by a fitted coefficient that agrees with a constant of nature, in value and in dimension.
struct Agreement {
    std::string_view name;
    double nats = 0;
};

/// Whether a fitted coefficient is so far from 1 that it may be such a constant. Quick.
[[nodiscard]] bool hasExtremeCoefficient(const Form& form);

/// Those of all its coefficients, under the name of the best. Few coefficients of so extreme a size are arbitrary, so
/// of two shapes that fit alike, the one in which it is 1/c² is the likelier. `evidence` is how many independent rows
/// the weighted `rows` are worth.
[[nodiscard]] Agreement agreementWithNature(Form form, const Rows& rows, double evidence,
                                            const DimensionalConstants& constants);

}  // namespace blockfit
