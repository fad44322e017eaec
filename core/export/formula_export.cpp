#include "core/export/formula_export.h"

#include "core/base/code_points.h"
#include "core/notation/print.h"
#include "core/table/csv_writer.h"
#include "core/workbench/wording.h"

#include <fmt/format.h>

namespace blockfit {
namespace {

/// A, B, ..., Z, AA, AB, ...
std::string sheetColumn(std::size_t index) {
    constexpr std::size_t letters = 26;
    return (index < letters ? "" : sheetColumn(index / letters - 1)) + static_cast<char>('A' + index % letters);
}

/// How many functions stand one inside another.
int functionDepth(std::string_view formula) {
    std::vector<int> depths = {0};  // at each open bracket
    int deepest = 0;
    for (std::size_t i = 1; i < formula.size(); ++i) {
        const bool afterName = isAsciiLetter(formula[i - 1]) || isAsciiDigit(formula[i - 1]);
        if (formula[i] == '(') depths.push_back(depths.back() + (afterName ? 1 : 0));
        if (formula[i] == ')') depths.pop_back();
        deepest = std::max(deepest, depths.back());
    }
    return deepest;
}

}  // namespace

Export textExport(const Problem& problem, const Expression& expression) {
    Export result{toText(expression, problem.symbols()) + "\n"};
    for (const int index : expression.variables()) {
        const Variable& input = problem.inputs[index];
        if (input.symbol != input.name) result.notes.push_back(fmt::format("{} is '{}'.", input.symbol, input.name));
    }
    return result;
}

Export excelExport(const Problem& problem, const RoundedModel& shown, bool wholeSheet) {
    constexpr std::size_t longestInExcel = 8192;
    constexpr int deepestInExcel = 64;
    const Expression& expression = shown.model.expression;
    std::vector<std::string> cells;
    std::string names;
    std::string values;
    for (std::size_t i = 0; i < problem.inputs.size(); ++i) {
        cells.push_back(sheetColumn(i) + "2");
        names += csvCell(problem.inputs[i].name) + ",";
        values += csvNumber(problem.samples.inputs[i][0]) + ",";
    }
    const std::string formula = "=" + toText(expression, cells, {.dialect = Dialect::Excel, .realOnly = true});
    Export result{formula + "\n"};
    if (const int depth = functionDepth(formula); depth > deepestInExcel)
        result.notes.push_back(
            fmt::format("The formula nests functions {} levels deep, and Excel allows {}.", depth, deepestInExcel));
    if (formula.size() > longestInExcel)
        result.notes.push_back(fmt::format("The formula is longer than Excel's {} characters.", longestInExcel));
    if (wholeSheet) {
        // Without a byte-order mark, Excel reads the names in the computer's own code page.
        const std::string cell = formula.find(',') == std::string::npos ? formula : '"' + formula + '"';
        result.text = "\uFEFF" + names + csvCell(problem.target.name) + "\n" + values + cell + "\n";
        if (!shown.hazard.empty()) result.text += "\n" + csvCell(shown.hazard) + "\n";
        return result;
    }
    std::vector<std::string> legend;
    for (const int index : expression.variables())
        legend.push_back(fmt::format("'{}' from {}", problem.inputs[index].name, cells[index]));
    if (!legend.empty()) result.notes.push_back(fmt::format("The formula reads {}.", listText(legend)));
    return result;
}

}  // namespace blockfit
