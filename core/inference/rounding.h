#pragma once

#include "core/score/model.h"

namespace blockfit {

/// The fewest significant digits, 4 at least, at which rounding the constants makes no hazard, and adds under 1% to the
/// error or leaves it under a millionth of the target's spread. The error is that of a few thousand rows at most.
/// A model that was checked against a tolerance keeps all its digits.
[[nodiscard]] int faithfulDigits(const Model& model, const Samples& samples);

/// hazardSentence() of its formula, unless a check against a tolerance has proved that finite throughout the ranges.
[[nodiscard]] std::string hazardSentence(const Model& model, const Samples& samples);

/// A model as it is shown or exported.
struct RoundedModel {
    Model model;  ///< With its constants rounded, and its errors measured again.
    /// "Rounding to 3 digits raises the RMSE on all rows from 0.0101 to 0.0134." Empty if no constant changed.
    std::string cost;
    bool costly = false;  ///< Whether the error rose by more than 1%.
    std::string hazard;   ///< hazardSentence() of the formula at full precision, or else as rounded.
};

/// `digits` is as in roundedConstants().
[[nodiscard]] RoundedModel roundModel(const Model& model, int digits, const Samples& samples, const RowSplit& split);

/// Each model to its faithfulDigits(), with the errors of that.
[[nodiscard]] std::vector<Model> roundedFaithfully(std::vector<Model> models, const Samples& samples,
                                                   const RowSplit& split);

}  // namespace blockfit
