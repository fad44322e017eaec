#include "core/problem/typed_expression.h"
#include "core/problem/box_problem.h"

#include "core/base/code_points.h"
#include "core/formula/parse.h"
#include "core/problem/formula_box.h"
#include "core/problem/variable_names.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {
namespace {

/// "f" for "f(x, y)".
std::string resultName(std::string_view leftSide) {
    if (leftSide.size() > 2 && (leftSide[0] == '"' || leftSide[0] == '`') && leftSide.back() == leftSide[0])
        return std::string(leftSide.substr(1, leftSide.size() - 2));
    const std::size_t bracket = leftSide.find('(');
    if (bracket != std::string_view::npos && bracket > 0 && leftSide[bracket - 1] != ' ')
        leftSide = leftSide.substr(0, bracket);
    return std::string(leftSide);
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
    checkVariableRange(range);
    return range;
}

TypedProblem makeTypedProblem(std::string_view formula, std::span<const VariableRange> ranges, std::uint64_t seed) {
    const std::vector<std::string> names = inputNames(problemOver(ranges, {}));
    const ParsedFormula form = parseFormula(formula, {names});
    for (const std::string& name : form.parameters)
        if (name != "e")
            throw InputError(fmt::format("{} has no range. Give it one, such as {}=0:1.", inQuotes(name), name));
    if (ranges.empty()) throw InputError("The formula has no variable, so there is nothing to discover.");

    TypedProblem typed = makeBoxProblem(makeFormulaBox(parseExpression(formula, {names}), ranges.size()), ranges,
                                        {.target = resultName(form.leftSide), .seed = seed});
    if (!form.parameters.empty()) typed.notes.emplace_back("'e' has no range, so it is Euler's number, 2.718...");
    return typed;
}

}  // namespace blockfit
