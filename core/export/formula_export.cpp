#include "core/export/formula_export.h"

#include "core/base/code_points.h"
#include "core/export/knowledge_outline.h"
#include "core/export/raw_arguments.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"
#include "core/table/csv_writer.h"
#include "core/table/recipe_steps.h"
#include "core/view/wording.h"

#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit {
namespace {

/// A, B, ..., Z, AA, AB, ...
std::string sheetColumn(std::size_t index) {
    constexpr std::size_t letters = 26;
    return (index < letters ? "" : sheetColumn(index / letters - 1)) + static_cast<char>('A' + index % letters);
}

/// The number that a spreadsheet makes of a label, or NaN.
double numberInSheet(const std::string& label) {
    double value = NAN;
    const char* end = label.data() + label.size();
    return std::from_chars(label.data(), end, value).ptr == end && std::isfinite(value) ? value : NAN;
}

/// A sheet turns the label 1.0 into the number 1. That will do, unless another label becomes the same number.
std::string sheetTest(const std::string& label, const Variable& group, const std::string& cell) {
    std::string asText = fmt::format("EXACT({},{})", cell, inDoubledQuotes(label));
    const double number = numberInSheet(label);
    if (std::isnan(number)) return asText;
    if (std::ranges::count(group.groups, number, numberInSheet) > 1)
        return fmt::format("AND(ISTEXT({}),{})", cell, asText);
    if (label == numberText(number)) return asText;
    return fmt::format("IF(ISNUMBER({0}),{0}={1},{2})", cell, numberText(number), asText);
}

std::string sheetLookup(const Node& parameter, const Variable& group, const std::string& cell) {
    std::vector<std::string> cases;
    cases.reserve(group.groups.size());
    for (std::size_t number = 0; number < group.groups.size(); ++number)
        cases.push_back(fmt::format("{},{}", sheetTest(group.groups[number], group, cell),
                                    numberText(parameter.byGroup.all()[number])));
    return fmt::format("IFS({})", fmt::join(cases, ","));
}

/// How many functions stand one inside another.
int functionDepth(std::string_view formula) {
    std::vector<int> depths = {0};  // at each open bracket
    int deepest = 0;
    bool inText = false;
    for (std::size_t i = 1; i < formula.size(); ++i) {
        inText = inText != (formula[i] == '"');
        if (inText) continue;
        const bool afterName = isAsciiLetter(formula[i - 1]) || isAsciiDigit(formula[i - 1]);
        if (formula[i] == '(') depths.push_back(depths.back() + (afterName ? 1 : 0));
        if (formula[i] == ')') depths.pop_back();
        deepest = std::max(deepest, depths.back());
    }
    return deepest;
}

}  // namespace

Export textExport(const Problem& problem, const Expression& expression) {
    Export result;
    if (!hasGroupParameters(expression)) result.text = textForPrograms(expression, problem.symbols()) + "\n";
    for (std::size_t group = 0;
         hasGroupParameters(expression) && group < problem.inputs[groupInputOf(expression)].groups.size(); ++group)
        result.text += fmt::format("{}\t{}\n", csvCell(oneLine(problem.inputs[groupInputOf(expression)].groups[group])),
                                   textForPrograms(inGroup(expression, group), problem.symbols()));
    for (const int index : expression.variables()) {
        const Variable& input = problem.inputs[index];
        if (input.symbol != input.name) result.notes.push_back(fmt::format("{} is '{}'.", input.symbol, input.name));
    }
    std::ranges::move(recipeSentences(problem.recipe), std::back_inserter(result.notes));
    return result;
}

Export excelExport(const Problem& problem, const RoundedModel& shown, bool wholeSheet) {
    constexpr std::size_t longestInExcel = 8192;
    constexpr int deepestInExcel = 64;
    const Expression& expression = shown.model.expression;
    std::vector<std::string> cells;
    std::string names;
    std::string values;
    const RawArguments raw = rawArgumentsOf(problem);
    for (const auto& [variable, input] : raw.arguments) {
        cells.push_back(sheetColumn(cells.size()) + "2");
        names += csvCell(variable.time ? variable.name + " in " + elapsedText(*variable.time) : variable.name) + ",";
        // A project does not keep the columns that only serve to derive an input.
        const double first = input ? problem.samples.inputs[*input][0] : 1;
        values += (variable.groups.empty() ? csvNumber(first) : csvCell(valueText(first, variable))) + ",";
    }
    // Each parameter by group becomes a lookup, which is #N/A for a label that is not known.
    const SymbolicFormula symbolic = withNamesAsVariables(expression, static_cast<int>(problem.inputs.size()));
    std::vector<Expression> parts = raw.inputs;
    for (const Node& constant : symbolic.constants) {
        parts.push_back(constant.op == Op::ByGroup ? Expression::variable(static_cast<int>(cells.size()))
                                                   : Expression::number(constant.value));
        if (constant.op == Op::ByGroup)
            cells.push_back(sheetLookup(constant, problem.inputs[constant.variable],
                                        cells[raw.inputs[constant.variable][0].variable]));
    }
    const std::string formula =
        "=" + toText(symbolic.expression.substituted(parts), cells, {.dialect = Dialect::Excel, .realOnly = true});
    Export result{formula + "\n"};
    if (const int depth = functionDepth(formula); depth > deepestInExcel)
        result.notes.push_back(
            fmt::format("The formula nests functions {} levels deep, and Excel allows {}.", depth, deepestInExcel));
    if (constexpr std::size_t mostCases = 127;
        hasGroupParameters(expression) && problem.inputs[groupInputOf(expression)].groups.size() > mostCases)
        result.notes.push_back(fmt::format("Excel's IFS takes at most {} groups.", mostCases));
    if (formula.size() > longestInExcel)
        result.notes.push_back(fmt::format("The formula is longer than Excel's {} characters.", longestInExcel));
    const std::string condition = conditionSentence(problem.recipe);
    if (wholeSheet) {
        // Without a byte-order mark, Excel reads the names in the computer's own code page.
        const std::string cell = formula.find(',') == std::string::npos ? formula : inDoubledQuotes(formula);
        result.text = "\uFEFF" + names + csvCell(problem.target.name) + "\n" + values + cell + "\n";
        for (const std::string& sentence : {condition, shown.hazard})
            if (!sentence.empty()) result.text += "\n" + csvCell(sentence) + "\n";
        return result;
    }
    std::vector<std::string> legend;
    for (const int index : expression.substituted(raw.inputs).variables()) {
        const Variable& variable = raw.arguments[index].variable;
        legend.push_back(fmt::format("'{}'{} from {}", variable.name,
                                     variable.time ? " in " + elapsedText(*variable.time) : "", cells[index]));
    }
    if (!legend.empty()) result.notes.push_back(fmt::format("The formula reads {}.", listText(legend)));
    if (!condition.empty()) result.notes.push_back(condition);
    return result;
}

}  // namespace blockfit
