#pragma once

#include "core/fit/likelihood/noise.h"
#include "core/score/source.h"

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

/// What the prediction error on new rows was measured on.
enum class ErrorBasis {
    None,       ///< Nothing: the rows are too few, or the model is from a project of format 1.
    HeldOut,    ///< Rows that took no part in the choice of the formula, before it was refitted on them too.
    Folds,      ///< Each row, as predicted by a whole search that did not see it.
    Constants,  ///< Each row, with the constants fitted to the others. The formula's shape has seen them all.
    Exact       ///< All the rows, on which it leaves only rounding error.
};

struct ExpectedError {
    ErrorBasis basis = ErrorBasis::None;
    Errors errors;
    /// Of the RMSE, by the delta method, with replicates as one cluster. 0 if it is not known.
    double standardError = 0;
    double upperQuartile = 0;  ///< Of the misses' sizes, which a few wild ones do not move. 0 if it is not known.

    /// In a unit that is so many times as large.
    [[nodiscard]] ExpectedError dividedBy(double scale) const;
    bool operator==(const ExpectedError&) const = default;
};

/// How the worst error was looked for, besides on every row.
enum class WorstErrorCheck {
    WithinRanges,  ///< Estimated from the neighbouring rows, at points throughout the inputs' ranges.
    BetweenRows,   ///< The same, only between neighbours: the rows leave parts of those ranges empty.
    Sought         ///< By asking the function, at points that climb to the peaks of the error.
};

/// How a formula stands to a tolerance. The errors are relative if that is.
struct WorstError {
    Tolerance tolerance;
    double onRows = 0;
    double overall = 0;  ///< On the rows and off them. Infinite if it may have a pole.
    WorstErrorCheck check = WorstErrorCheck::WithinRanges;
    std::size_t points = 0;     ///< Looked at off the rows.
    std::vector<double> where;  ///< The inputs at which it is `overall`.
    /// Above 0 if the target reaches 0: a relative error is then taken of no smaller a value than this.
    double leastSize = 0;

    [[nodiscard]] bool met() const { return overall <= tolerance.size; }
    bool operator==(const WorstError&) const = default;
};

/// A formula with the errors of exactly that formula.
struct Model {
    Expression expression;
    Errors training;
    Errors heldOut;
    Source source;
    NoiseEstimate noise;  ///< What its constants were fitted under.
    ExpectedError expected;
    double spread = 0;                ///< The target's standard deviation over all the rows, as in Errors::relative.
    std::optional<WorstError> worst;  ///< If a search has checked it against a tolerance.

    /// On the training and the held-out rows together, to which its constants were fitted.
    [[nodiscard]] Errors overall() const;
    /// The errors to lead with: those on unseen rows, if they were measured.
    [[nodiscard]] Errors leading() const { return expected.basis == ErrorBasis::None ? overall() : expected.errors; }
    bool operator==(const Model&) const = default;
};

/// Evaluates `expression` on both parts of the split. A detector would read a value above its `ceiling` as that.
[[nodiscard]] Model measureModel(Expression expression, const Samples& samples, const RowSplit& split, Source source,
                                 double ceiling = std::numeric_limits<double>::infinity());

/// Errors of this size, relative to the `spread` of a model.
[[nodiscard]] Errors errorsWith(std::size_t rows, double rmse, double maxError, double spread);

/// Of some rows' predictions, made in any way. They are relative to the `spread` of a model.
[[nodiscard]] Errors errorsOf(std::span<const double> predicted, std::span<const double> actual, double spread);

/// Of predictions for some `rows` of the samples, which were made without them.
[[nodiscard]] ExpectedError errorOnUnseenRows(ErrorBasis basis, std::span<const double> predicted,
                                              const Samples& samples, std::span<const std::uint32_t> rows,
                                              double spread);

/// Leaves each row out in turn, to first order, from the fit of a model's constants under its noise.
[[nodiscard]] ExpectedError leaveOneOutError(const Model& model, const Samples& samples);

/// The model with its formula rewritten or rounded, and the errors of that. The prediction error grows by
/// what the change adds on the rows.
[[nodiscard]] Model remeasured(Model model, Expression expression, const Samples& samples, const RowSplit& split);

}  // namespace blockfit
