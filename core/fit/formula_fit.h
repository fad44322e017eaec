#pragma once

#include "core/fit/likelihood/fit.h"
#include "core/formula/parse.h"

#include <map>
#include <stop_token>

namespace blockfit {

/// Starting values by parameter name. Any or all may be left out.
using ParameterStarts = std::map<std::string, double>;

struct FormulaFit {
    Expression expression;       ///< In the inputs alone, with a named constant wherever a parameter stood.
    std::vector<double> values;  ///< Of the parameters, in the order of their names; with groups, the typical ones.
    NoiseEstimate noise;
    bool converged = false;       ///< False after a stop, or if the fit was still moving.
    bool scatterMayGrow = false;  ///< With the value, though too little for the fit to have left least squares.
    std::vector<std::pair<std::string, std::string>> swaps;  ///< Parameters that can exchange their values.
    std::optional<std::pair<std::string, double>> alias;     ///< See ParameterFit.
};

/// Fits a user's formula, such as `a*exp(-k*t) + c`, to all the rows of a problem that it can use, with what is known
/// of the problem: its groups, its errors and the parameters' ranges. Every name in it that is no input, function or
/// `pi` is a parameter, and may occur several times; numbers stay as typed. For parameters with no start it tries many,
/// and keeps the best fit. Naming some parameters as shared makes the rest by group, and the reverse; if none is named,
/// the rows decide. A stop returns the best so far. `mayBe` is a kind of errors that the target's values allow, if none
/// is known. Throws InputError for a mistake in the text, a choice for no parameter, fewer rows than parameters, or a
/// formula that is undefined on some row at every start.
[[nodiscard]] FormulaFit fitFormula(std::string_view formula, const Problem& problem,
                                    const ParameterStarts& starts = {}, ErrorKind mayBe = ErrorKind::Guess,
                                    const std::stop_token& stop = {});

/// parseFormula() with the inputs known by their symbols and by their names.
[[nodiscard]] ParsedFormula parseFormulaOver(std::string_view formula, std::span<const Variable> inputs,
                                             Literals literals = Literals::Exact);

/// The same by plain least squares, for a parsed formula whose variable `samples.inputs.size() + i` is the parameter
/// `names[i]`. Its own fitted constants are fitted too, from their values.
[[nodiscard]] FormulaFit fitParsedFormula(const Expression& form, std::span<const std::string> names,
                                          const Samples& samples, const ParameterStarts& starts = {},
                                          const std::stop_token& stop = {});

}  // namespace blockfit
