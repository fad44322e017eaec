#pragma once

#include "core/problem/problem.h"

namespace blockfit {

/// A value or an asymptote that a formula is required to have, as points that it must pass through.
struct KnownValue {
    std::string phrase;    ///< "tends to 24/Re as 'Re' goes to 0".
    Expression formula;    ///< In the inputs.
    Samples points;        ///< Their weights make a miss relative.
    double closeness = 0;  ///< The weighted miss that counts as none.

    [[nodiscard]] bool isMetBy(const Expression& candidate) const;
};

/// Reads Knowledge::values and Knowledge::limits, which are written INPUT=PLACE, ...: FORMULA. Other inputs take a few
/// values across their ranges. A limit is taken at two points extremely near its place, on the side of the rows.
/// Throws InputError.
[[nodiscard]] std::vector<KnownValue> knownValuesOf(const Problem& problem);

}  // namespace blockfit
