#pragma once

#include "core/formula/expression.h"
#include "core/problem/problem.h"
#include <functional>

namespace blockfit {

/// How much a formula's value may move with its fitted constants, by the linear model of a fit to weighted samples.
class Covariance {
public:
    /// A formula with more constants is not examined: its variances are infinite.
    static constexpr std::size_t mostConstants = 200;

    Covariance(Expression formula, const Samples& samples);

    /// The variance of the formula's value on each row, if the weighted residuals have a variance of 1.
    [[nodiscard]] std::vector<double> variancesAt(const Columns& inputs, std::size_t rows) const;

private:
    Expression m_formula;
    std::vector<std::size_t> m_unknowns;  ///< See unknownsOf().
    std::size_t m_count = 0;
    std::vector<double> m_whitening;  ///< Takes a row of derivatives to independent unknowns of variance 1.
    std::function<std::vector<double>(const Columns&, std::size_t)> m_byGroup;  ///< Stands in for those, with groups.
};

/// The correlations of the fitted parameters, in the order of parametersOf(), with one by group once for each group.
/// NaN for a parameter that the rows do not determine.
[[nodiscard]] std::vector<std::vector<double>> correlationsOf(const Expression& formula, const Samples& samples);

}  // namespace blockfit
