#include "core/fit/formula_fit.h"

#include "core/fit/formula_fit_traps.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

using GivenStarts = std::vector<std::optional<double>>;

GivenStarts startsInOrder(std::span<const std::string> names, const ParameterStarts& starts) {
    GivenStarts given(names.size());
    for (const auto& [name, value] : starts) {
        const auto found = std::ranges::find(names, name);
        if (found == names.end())
            throw InputError(fmt::format("A start is given for '{}', which is no parameter of the formula. {}.", name,
                                         names.empty() ? "It has none"
                                                       : fmt::format("Its parameters are {}", fmt::join(names, ", "))));
        if (!std::isfinite(value)) throw InputError(fmt::format("The start for '{}' is not a finite number.", name));
        given[found - names.begin()] = value;
    }
    return given;
}

/// Turns the form's own fitted constants into further parameters that start from their values.
ParametricFormula withAllParameters(const Expression& form, std::size_t inputs, std::span<const std::string> names,
                                    GivenStarts& given) {
    std::vector<ParameterName> identities;
    for (const std::string& name : names) identities.push_back(name.empty() ? ParameterName() : ParameterName(name));
    std::vector<Node> nodes = form.nodes();
    for (Node& node : nodes) {
        if (!node.fitted) continue;
        given.emplace_back(node.value);
        node = {.op = Op::Variable, .variable = static_cast<int>(inputs + given.size() - 1)};
    }
    identities.resize(given.size());
    return {Expression(std::move(nodes)), inputs, std::move(identities)};
}

Samples atMostRows(const Samples& samples, std::size_t limit) {
    std::vector<std::uint32_t> rows = splitRows(samples.rows(), 0, 1).training;
    rows.resize(std::min(limit, rows.size()));
    return samples.select(rows);
}

/// False if it was still moving, or a parameter has run off to where it no longer matters.
bool isSoundFit(const LeastSquaresFit& fit) {
    constexpr double widestRelativeError = 1e3;
    const auto determined = [](double error, double value) { return error <= widestRelativeError * std::abs(value); };
    return fit.converged && std::ranges::equal(fit.standardErrors, fit.expression.fittedValues(), determined);
}

/// The user's start decides which minimum is meant. Other starts are tried only if some parameter has none, or if the
/// fit from it runs off or loses a parameter; they must then do clearly better.
ParameterFit fitFromBestStart(const ParametricFormula& form, const GivenStarts& given, const Samples& samples,
                              const LeastSquaresOptions& precise) {
    constexpr std::size_t rowsForStarts = 300;
    constexpr double clearGain = 0.999;
    ParameterFit best{.fit = {.rss = std::numeric_limits<double>::infinity()}};
    const auto tryFrom = [&](const std::vector<double>& start) {
        ParameterFit point = form.fit(start, samples, precise);
        if (point.fit.rss < clearGain * best.fit.rss) best = std::move(point);
    };
    const auto searchFrom = [&](const GivenStarts& held) {
        for (const auto& start : searchStarts(form, held, atMostRows(samples, rowsForStarts), *precise.budget))
            tryFrom(start);
    };
    if (std::ranges::find(given, std::optional<double>()) == given.end()) {
        std::vector<double> start;
        for (const std::optional<double>& value : given) start.push_back(*value);
        tryFrom(start);
        if (isSoundFit(best.fit)) return best;
        // A start often has the right proportions in the wrong units, and its proportions say which part is which.
        for (const double stretch : {1.0, 0.1, 10.0, 1e-2, 1e2, 1e-3, 1e3}) {
            std::vector<double> stretched = start;
            for (double& value : stretched) value *= stretch;
            tryFrom(form.fitLinear(std::move(stretched), samples, precise.budget).values);
        }
    }
    searchFrom(given);
    const GivenStarts none(given.size());
    if (!isSoundFit(best.fit) && given != none) searchFrom(none);
    return best;
}

}  // namespace

FormulaFit fitParsedFormula(const Expression& form, std::span<const std::string> names, const Samples& samples,
                            const ParameterStarts& starts, const std::stop_token& stop) {
    constexpr std::size_t rowsForFirstFit = 5000;
    GivenStarts given = startsInOrder(names, starts);
    const ParametricFormula parametric = withAllParameters(form, samples.inputs.size(), names, given);
    const std::size_t rows = samples.rows() - std::ranges::count(samples.weights, 0.0);
    if (rows == 0 || rows < given.size())
        throw InputError(fmt::format("The formula has {} parameters, and needs at least as many rows; there are {}.",
                                     given.size(), rows));

    Budget budget(std::numeric_limits<double>::infinity(), stop);
    LeastSquaresOptions precise{.maxIterations = 2000, .tolerance = 1e-24, .budget = &budget};
    const bool large = samples.rows() > rowsForFirstFit;
    const Samples some = large ? atMostRows(samples, rowsForFirstFit) : Samples();
    const Samples& first = large ? some : samples;
    ParameterFit best = fitFromBestStart(parametric, given, first, precise);
    if (std::isfinite(best.fit.rss))
        best = withStepsPlaced(parametric, withSlowestWaves(parametric, std::move(best), given, first, precise), first,
                               precise);
    if (large && std::isfinite(best.fit.rss))
        best = parametric.fit(best.values, samples, {.maxIterations = 100, .tolerance = 1e-18, .budget = &budget});
    if (!std::isfinite(best.fit.rss))
        throw InputError("The formula is undefined on some rows at every start that was tried. Look for a division by "
                         "zero, or a root, power or logarithm of a negative number, or give starting values.");

    best.fit.converged = best.fit.converged && !budget.spent();
    FormulaFit result = formulaFitFrom(std::move(best.fit), names, rows - given.size());
    for (std::size_t i = 0; i < names.size(); ++i) result.parameters[i].value = best.values[i];
    return result;
}

FormulaFit formulaFitFrom(LeastSquaresFit solution, std::span<const std::string> names, std::size_t degreesOfFreedom) {
    FormulaFit result{solution.expression, {}, solution.rss, degreesOfFreedom, solution.converged, std::move(solution)};
    for (const std::string& name : names)
        result.parameters.push_back({name, 0, std::numeric_limits<double>::infinity()});
    for (auto error = result.solution.standardErrors.begin(); const Node& node : result.expression.nodes()) {
        const double standardError = node.fitted ? *error++ : 0;
        if (node.name.empty()) continue;
        *std::ranges::find(result.parameters, node.name.text(), &FittedParameter::name) = {node.name.text(), node.value,
                                                                                           standardError};
    }
    return result;
}

ParsedFormula parseFormulaOver(std::string_view formula, std::span<const Variable> inputs, Literals literals) {
    std::vector<std::string> symbols;
    std::vector<std::string> names;
    for (const Variable& input : inputs) {
        symbols.push_back(input.symbol);
        names.push_back(input.name);
    }
    return parseFormula(formula, {.symbols = symbols, .names = names, .literals = literals});
}

FormulaFit fitFormula(std::string_view formula, std::span<const Variable> inputs, const Samples& samples,
                      const ParameterStarts& starts, const std::stop_token& stop) {
    const ParsedFormula form = parseFormulaOver(formula, inputs);
    if (isEquationSide(form.leftSide))
        throw InputError(fmt::format("The left side, {}, must be the target itself. Solve the formula for the target, "
                                     "or add a column with these values and choose that as the target.",
                                     form.leftSide),
                         0);
    return fitParsedFormula(form.expression, form.parameters, samples, starts, stop);
}

}  // namespace blockfit
