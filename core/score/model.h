#pragma once

#include "core/score/noise.h"

namespace blockfit {

/// How far a formula is from a set of rows. Row weights play no part. No field is ever NaN: where a prediction is not
/// finite, the errors are infinite and r2 is minus infinity.
struct Errors {
    std::size_t rows = 0;  ///< With none, the other fields mean nothing.
    double rmse = 0;
    double maxError = 0;
    double relative = 0;  ///< rmse over the target's standard deviation (over its size, if it is constant).
    double r2 = 1;        ///< 1 - relative^2.
    bool operator==(const Errors&) const = default;
};

/// A formula with the errors of exactly that formula.
struct Model {
    Expression expression;
    Errors training;
    Errors heldOut;
    std::string source;   ///< What proposed it, in a few words for the user: "row search", "your edit".
    NoiseEstimate noise;  ///< What its constants were fitted under.
    bool operator==(const Model&) const = default;
};

/// Evaluates `expression` on both parts of the split.
[[nodiscard]] Model measureModel(Expression expression, const Samples& samples, const RowSplit& split,
                                 std::string source);

/// The model with another spelling or rounding of its formula, and the errors of that.
[[nodiscard]] Model remeasured(Model model, Expression expression, const Samples& samples, const RowSplit& split);

}  // namespace blockfit
