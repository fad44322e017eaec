#pragma once

#include "core/score/model.h"

namespace blockfit {

/// The fewest significant digits, 4 at least, at which rounding the constants adds under 1% to the error, or leaves
/// it under a millionth of the target's spread. It looks at a few thousand rows at most.
[[nodiscard]] int faithfulDigits(const Expression& expression, const Samples& samples);

/// A model as it is shown or exported.
struct RoundedModel {
    Model model;  ///< With its constants rounded, and its errors measured again.
    /// "Rounding to 3 digits raises the RMS error from 0.0101 to 0.0134." Empty if no constant changed.
    std::string cost;
    bool costly = false;  ///< Whether the error rose by more than 1%.
};

/// `digits` is as in roundedConstants().
[[nodiscard]] RoundedModel roundModel(const Model& model, int digits, const Samples& samples, const RowSplit& split);

}  // namespace blockfit
