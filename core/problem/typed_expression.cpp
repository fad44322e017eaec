#include "core/problem/typed_expression.h"

#include "core/base/code_points.h"
#include "core/base/random.h"
#include "core/formula/parse.h"
#include "core/formula/symbols.h"
#include "core/problem/formula_box.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {
namespace {

constexpr std::size_t typedRows = 2000;
constexpr std::size_t fewestTypedRows = 200;
constexpr int mostTypedDraws = 50;  ///< Of typedRows points each.
/// A range whose ends differ by more than this factor has half of its points spread evenly in the logarithm.
constexpr double wideRangeRatio = 1000;

void checkRange(const VariableRange& range) {
    if (range.name.empty()) throw InputError("A range has no variable's name. Write it as x=0:1.");
    if (!std::isfinite(range.max - range.min))
        throw InputError(fmt::format("The range of {} must be finite.", inQuotes(range.name)));
    if (range.min >= range.max)
        throw InputError(fmt::format("The range of {} runs from {} to {}, but its end must be above its start.",
                                     inQuotes(range.name), range.min, range.max));
}

double drawFrom(const VariableRange& range, bool logarithmic, Random& random) {
    const double ratio = range.max / range.min;
    if (!logarithmic || range.min == 0 || ratio <= 0 || std::max(ratio, 1 / ratio) <= wideRangeRatio)
        return random.uniform(range.min, range.max);
    const double magnitude = random.logUniform(std::abs(range.min), std::abs(range.max));
    return std::clamp(std::copysign(magnitude, range.min), range.min, range.max);
}

/// Fills the samples, and returns the share of the points tried at which the formula is defined.
double drawSamples(Problem& problem, std::span<const VariableRange> ranges, std::uint64_t seed) {
    Random random(seed);
    Samples& samples = problem.samples;
    samples.inputs.resize(ranges.size());
    Columns points(ranges.size(), std::vector<double>(typedRows));
    std::size_t tried = 0;
    for (int draw = 0; draw < mostTypedDraws && samples.rows() < typedRows; ++draw) {
        for (std::size_t row = 0; row < typedRows; ++row)
            for (std::size_t i = 0; i < ranges.size(); ++i) points[i][row] = drawFrom(ranges[i], row % 2 == 1, random);
        const std::vector<double> values = problem.blackBox->values(points);
        for (std::size_t row = 0; row < typedRows && samples.rows() < typedRows; ++row, ++tried) {
            if (std::isnan(values[row])) continue;
            for (std::size_t i = 0; i < ranges.size(); ++i) samples.inputs[i].push_back(points[i][row]);
            samples.target.push_back(values[row]);
        }
    }
    return static_cast<double>(samples.rows()) / static_cast<double>(tried);
}

/// "f" for "f(x, y)". With no left side, the first usual name that no input has.
std::string resultName(std::string_view leftSide, std::span<const std::string> inputs) {
    if (leftSide.size() > 2 && (leftSide[0] == '"' || leftSide[0] == '`') && leftSide.back() == leftSide[0])
        return std::string(leftSide.substr(1, leftSide.size() - 2));
    const std::size_t bracket = leftSide.find('(');
    if (bracket != std::string_view::npos && bracket > 0 && leftSide[bracket - 1] != ' ')
        leftSide = leftSide.substr(0, bracket);
    if (!leftSide.empty()) return std::string(leftSide);
    for (const char* name : {"y", "f", "F"})
        if (std::ranges::find(inputs, name) == inputs.end()) return name;
    return "result";
}

}  // namespace

std::vector<std::string> typedVariables(std::string_view formula) {
    return parseFormula(formula, {}).parameters;
}

double parseBound(std::string_view text) {
    const double value = evaluateAt(parseExpression(text, {}), {});
    if (!std::isfinite(value)) throw InputError(fmt::format("{} is not a finite number.", inQuotes(text)));
    return value;
}

VariableRange parseRange(std::string_view text) {
    const std::size_t equals = text.rfind('=');
    const std::string_view bounds = equals == std::string_view::npos ? "" : text.substr(equals + 1);
    const std::string_view separator = bounds.find(':') == std::string_view::npos ? ".." : ":";
    const std::size_t split = bounds.find(separator);
    if (split == std::string_view::npos || split != bounds.rfind(separator))
        throw InputError(fmt::format("{} is not a range. Write NAME=START:END, such as x=-3:3.", inQuotes(text)));
    VariableRange range{std::string(trimmedText(text.substr(0, equals)))};
    for (const auto& [bound, typed] : {std::pair(&range.min, bounds.substr(0, split)),
                                       std::pair(&range.max, bounds.substr(split + separator.size()))}) {
        try {
            *bound = parseBound(typed);
        } catch (const InputError& error) {
            throw InputError(fmt::format("The range {} has the bad {} {}. {}", inQuotes(text),
                                         bound == &range.min ? "start" : "end", inQuotes(typed), error.what()));
        }
    }
    checkRange(range);
    return range;
}

TypedProblem makeTypedProblem(std::string_view formula, std::span<const VariableRange> ranges, std::uint64_t seed) {
    std::vector<std::string> names;
    for (const VariableRange& range : ranges) {
        checkRange(range);
        if (std::ranges::find(names, range.name) != names.end())
            throw InputError(fmt::format("{} has two ranges.", inQuotes(range.name)));
        names.push_back(range.name);
    }
    const ParsedFormula form = parseFormula(formula, {names});
    for (const std::string& name : form.parameters)
        if (name != "e")
            throw InputError(fmt::format("{} has no range. Give it one, such as {}=0:1.", inQuotes(name), name));
    if (ranges.empty()) throw InputError("The formula has no variable, so there is nothing to discover.");

    TypedProblem typed;
    Problem& problem = typed.problem;
    problem.blackBox = makeFormulaBox(parseExpression(formula, {names}), ranges.size());
    const double defined = drawSamples(problem, ranges, seed);
    if (problem.samples.rows() < fewestTypedRows)
        throw InputError(fmt::format("The formula has a finite value {} in its ranges. Look for a root or logarithm of "
                                     "a negative number, a division by zero or an overflow, and narrow the ranges.",
                                     defined == 0 ? "nowhere" : "almost nowhere"));
    if (defined < 1)
        typed.notes.push_back(fmt::format("The formula is undefined at {:.3g}% of the points drawn from its ranges. "
                                          "Only the others are used.",
                                          100 * (1 - defined)));
    if (!form.parameters.empty()) typed.notes.emplace_back("'e' has no range, so it is Euler's number, 2.718...");

    names.push_back(resultName(form.leftSide, names));
    const std::vector<std::string> symbols = makeSymbols(names);
    for (std::size_t i = 0; i < ranges.size(); ++i)
        problem.inputs.push_back({names[i], symbols[i], ranges[i].min, ranges[i].max});
    const auto [least, most] = std::ranges::minmax(problem.samples.target);
    problem.target = {names.back(), symbols.back(), least, most};
    return typed;
}

}  // namespace blockfit
