#pragma once

#include "core/formula/parse.h"
#include "core/problem/problem.h"

#include "core/fit/least_squares.h"
#include <map>
#include <stop_token>

namespace blockfit {

/// Starting values by parameter name. Any or all may be left out.
using ParameterStarts = std::map<std::string, double>;

struct FittedParameter {
    std::string name;
    double value = 0;
    double standardError = 0;  ///< Infinite where the rows do not determine the parameter.
};

struct FormulaFit {
    Expression expression;  ///< In the inputs alone, with a named constant wherever a parameter stood.
    std::vector<FittedParameter> parameters;
    double rss = 0;                    ///< The sum of squared weighted residuals.
    std::size_t degreesOfFreedom = 0;  ///< Rows less parameters.
    bool converged = false;            ///< False after a stop, or if the fit was still moving: worth a warning.
    LeastSquaresFit solution;          ///< The solver's own account, with the standard errors by node and by group.
};

/// Fits a user's formula, such as `a*exp(-k*t) + c`, to all of `samples`. Every name in it that is no input, function
/// or `pi` is a parameter, and may occur several times; numbers stay as typed. For parameters with no start it tries
/// many, sized to the data, and keeps the best fit. A stop returns the best so far.
/// Throws InputError for a mistake in the text, a start for no parameter, fewer rows than parameters, or a formula
/// that is undefined on some row at every start.
[[nodiscard]] FormulaFit fitFormula(std::string_view formula, std::span<const Variable> inputs, const Samples& samples,
                                    const ParameterStarts& starts = {}, const std::stop_token& stop = {});

/// parseFormula() with the inputs known by their symbols and by their names.
[[nodiscard]] ParsedFormula parseFormulaOver(std::string_view formula, std::span<const Variable> inputs,
                                             Literals literals = Literals::Exact);

/// fitFormula() for a parsed formula, whose variable `samples.inputs.size() + i` is the parameter `names[i]`.
/// Its own fitted constants are fitted too, from their values.
[[nodiscard]] FormulaFit fitParsedFormula(const Expression& form, std::span<const std::string> names,
                                          const Samples& samples, const ParameterStarts& starts = {},
                                          const std::stop_token& stop = {});

/// `names` are those of all its named parameters.
[[nodiscard]] FormulaFit formulaFitFrom(LeastSquaresFit solution, std::span<const std::string> names,
                                        std::size_t degreesOfFreedom);

}  // namespace blockfit
