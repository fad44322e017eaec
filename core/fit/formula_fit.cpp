#include "core/fit/formula_fit.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/fit/grouped_fit.h"
#include "core/fit/noise_choice.h"
#include "core/fit/starts/multistart.h"
#include "core/fit/starts/symmetries.h"
#include "core/formula/groups.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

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

FitTask taskFor(const Expression& form, std::span<const std::string> names, const Samples& samples,
                const ParameterStarts& starts, Budget& budget) {
    GivenStarts given = startsInOrder(names, starts);
    ParametricFormula formula = withAllParameters(form, samples.inputs.size(), names, given);
    const std::size_t rows = samples.rows() - std::ranges::count(samples.weights, 0.0);
    if (rows == 0 || rows < given.size())
        throw InputError(fmt::format("The formula has {} parameters, and needs at least as many rows; there are {}.",
                                     given.size(), rows));
    return {std::move(formula), std::move(given), {}, &budget};
}

void requireDefined(const Fit& fit, const FitTask& task, const NoiseEstimate& noise) {
    if (fit.isDefined()) return;
    const std::string range =
        noise.kind == NoiseKind::Gaussian ? "" : fmt::format(", or {},", noise.family().outOfRange);
    throw InputError(
        fmt::format("The formula is undefined{} on some rows at every start that was tried{}. Look for a "
                    "division by zero, or a root, power or logarithm of a negative number, or give starting "
                    "values.",
                    range, task.ranges.empty() ? "" : " within the parameters' ranges"));
}

/// Checks too that each choice is for a parameter.
std::vector<Sharing> sharingOf(std::span<const std::string> names, const Knowledge& known) {
    const Sharing rest = !known.random.empty() || (known.shared.empty() && !known.byGroup.empty()) ? Sharing::Shared
                         : known.byGroup.empty() && !known.shared.empty()                          ? Sharing::ByGroup
                                                                                                   : Sharing::Open;
    std::vector<Sharing> sharing(names.size(), rest);
    const auto placeOf = [&](const std::string& name) {
        const auto found = std::ranges::find(names, name);
        if (found == names.end())
            throw InputError(inQuotes(name) + " is no parameter of the formula. " +
                             (names.empty() ? "It has none." : "Its parameters are " + listText(names) + "."));
        return found - names.begin();
    };
    for (const std::string& name : known.shared) sharing[placeOf(name)] = Sharing::Shared;
    for (const std::string& name : known.byGroup) sharing[placeOf(name)] = Sharing::ByGroup;
    for (const std::string& name : known.random) sharing[placeOf(name)] = Sharing::Random;
    for (const ParameterRange& bound : known.parameters) placeOf(bound.name);
    return sharing;
}

/// The inputs that a formula uses, and that of the groups.
std::vector<int> inputsToFit(const ParsedFormula& parsed, const Problem& problem) {
    if (isEquationSide(parsed.leftSide))
        throw InputError(fmt::format("The left side, {}, must be the target itself. Solve the formula for the target, "
                                     "or add a column with these values and choose that as the target.",
                                     parsed.leftSide),
                         0);
    const std::optional<int> group = problem.groupInput();
    std::vector<int> used = parsed.expression.variables();
    std::erase_if(used, [&](int variable) { return variable >= std::ssize(problem.inputs); });
    if (group && std::ranges::count(used, *group) > 0)
        throw InputError(inQuotes(problem.inputs[*group].name) +
                         " names the groups, so it is no number. Give the groups a parameter of their own.");
    if (group) used.insert(std::ranges::upper_bound(used, *group), *group);
    return used;
}

/// Whether the bounds cause most of the residuals, which then say nothing of the noise.
bool isForcedToMisfit(const Fit& fit, const Samples& samples, const FitTask& task) {
    return !task.ranges.empty() &&
           fit.deviance > 2 * maximizeLikelihood(fit.expression, fit.noise, samples, {.budget = task.budget}).deviance;
}

bool givesChances(const Fit& fit, const Samples& samples) {
    return std::ranges::all_of(evaluate(fit.expression, samples.inputs, samples.rows()),
                               [](double value) { return value >= 0 && value <= 1; });
}

}  // namespace

FormulaFit fitFormula(std::string_view formula, const Problem& problem, const ParameterStarts& starts, ErrorKind mayBe,
                      const std::stop_token& stop) {
    const Knowledge& known = problem.knowledge;
    const ParsedFormula parsed = parseFormulaOver(formula, problem.inputs);
    Samples samples = problem.allRowsFor(inputsToFit(parsed, problem));
    if (std::ranges::all_of(samples.inputErrors, &std::vector<double>::empty)) samples.inputErrors.clear();
    const std::vector<Sharing> sharing = sharingOf(parsed.parameters, known);
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    FitTask task = taskFor(parsed.expression, parsed.parameters, samples, starts, budget);
    task.ranges = known.parameters;

    std::vector<std::vector<double>> seeds;
    std::optional<std::pair<std::string, double>> alias;
    const auto valuesOf = [&](const Fit& fit) {
        return task.formula.valuesIn(inTypicalGroup(fit.expression), std::vector<double>(sharing.size()));
    };
    const FitUnder fitUnder = [&](NoiseEstimate noise) -> Fit {
        noise.populations.clear();
        if (const std::optional<int> group = problem.groupInput(); group && !sharing.empty())
            return fitByGroup(task, noise, samples, {*group, problem.inputs[*group].groups.size()}, sharing);
        ParameterFit best = fitFromAnyStart(task, noise, samples, seeds);
        if (best.fit.isDefined()) seeds = {valuesOf(best.fit)};
        if (best.alias) alias = {parsed.parameters[best.alias->first], best.alias->second};
        return std::move(best.fit);
    };
    NoiseEstimate stated = statedNoise(known.errors, samples);
    stated.ceiling = known.ceiling.value_or(HUGE_VAL);
    Fit fit = fitUnder(stated);
    bool mayGrow = false;
    requireDefined(fit, task, stated);
    if (!known.ceiling) fit = withCeilingNoticed(std::move(fit), samples, task.ranges, fitUnder);
    const bool isOpen = known.errors == ErrorKind::Guess && samples.weights.empty() && samples.inputErrors.empty();
    if (isOpen && mayBe == ErrorKind::YesOrNo) {
        if (Fit chances = givesChances(fit, samples) ? fitUnder(noiseOfKind(mayBe)) : Fit(); chances.isDefined())
            fit = std::move(chances);
    } else if (isOpen && known.random.empty() && !isForcedToMisfit(fit, samples, task)) {
        NoticedNoise noticed = withGrowthNoticed(std::move(fit), samples, mayBe == ErrorKind::Counts,
                                                 {.budget = &budget, .ranges = task.ranges}, fitUnder);
        fit = std::move(noticed.fit);
        mayGrow = noticed.mayGrow;
    }

    FormulaFit result{fit.expression, valuesOf(fit), fit.noise, fit.converged && !budget.spent(), mayGrow};
    result.alias = alias;
    for (const Swap& swap : swapsOf(task, samples, result.values))
        result.swaps.emplace_back(parsed.parameters[swap.first], parsed.parameters[swap.second]);
    return result;
}

FormulaFit fitParsedFormula(const Expression& form, std::span<const std::string> names, const Samples& samples,
                            const ParameterStarts& starts, const std::stop_token& stop) {
    const RoughRows plain(samples, {});
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    const FitTask task = taskFor(form, names, plain.rows, starts, budget);
    ParameterFit best = fitFromAnyStart(task, {}, plain.rows);
    requireDefined(best.fit, task, {});
    best.values.resize(names.size());
    return {std::move(best.fit.expression), std::move(best.values), {}, best.fit.converged && !budget.spent()};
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

}  // namespace blockfit
