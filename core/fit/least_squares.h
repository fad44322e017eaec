#pragma once

#include "core/base/budget.h"
#include "core/problem/problem.h"

namespace blockfit {

struct LeastSquaresOptions {
    int maxIterations = 200;   ///< Steps taken. With 0 nothing moves, and the standard errors are those of the start.
    double tolerance = 1e-15;  ///< Finish once a step promises to remove less than this share of the rss.
    Budget* budget = nullptr;  ///< If set, it is charged, and a spent one ends the fit with the best so far.
    std::span<const double> weights;  ///< If not empty, these stand in for the weights of the samples.
    bool standardErrors = true;       ///< Without them a fit is quicker, and they are all infinite.
};

struct LeastSquaresFit {
    Expression expression;  ///< Never worse than the start.
    /// For each of expression.fittedValues(), from the scatter of the residuals. Infinite where the rows do not
    /// determine the constant, or the budget ran out first.
    std::vector<double> standardErrors;
    double rss = 0;  ///< The sum of squared weighted residuals. Infinite if the formula is undefined on some row.
    int iterations = 0;
    bool converged = false;
    /// For each of groupParametersOf(expression), the standard error in each group; 0 if it is held.
    std::vector<std::vector<double>> groupErrors;
};

/// Moves the parameters to the nearest minimum of the rss, by Levenberg-Marquardt with exact derivatives.
/// The result does not depend on the units of the target or of any constant. Rows are streamed, so memory does not
/// grow with their number; a row of weight 0 does not count.
[[nodiscard]] LeastSquaresFit fitLeastSquares(const Expression& expression, const Samples& samples,
                                              const LeastSquaresOptions& options = {});

/// The same with named parameters kept within ranges. One that would leave its range is held at the end of it.
[[nodiscard]] LeastSquaresFit fitWithinRanges(const Expression& expression, const Samples& samples,
                                              std::span<const ParameterRange> ranges,
                                              const LeastSquaresOptions& options = {});

}  // namespace blockfit
