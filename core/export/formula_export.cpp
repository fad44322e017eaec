#include "core/export/formula_export.h"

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

}  // namespace

Export textExport(const Problem& problem, const Expression& expression) {
    Export result{toText(expression, problem.symbols()) + "\n"};
    for (const int index : expression.variables()) {
        const Variable& input = problem.inputs[index];
        if (input.symbol != input.name) result.notes.push_back(fmt::format("{} is '{}'.", input.symbol, input.name));
    }
    return result;
}

Export excelExport(const Problem& problem, const Expression& expression, bool wholeSheet) {
    constexpr std::size_t longestInExcel = 8192;
    std::vector<std::string> cells;
    std::string names;
    std::string values;
    for (std::size_t i = 0; i < problem.inputs.size(); ++i) {
        cells.push_back(sheetColumn(i) + "2");
        names += csvCell(problem.inputs[i].name) + ",";
        values += csvNumber(problem.samples.inputs[i][0]) + ",";
    }
    // The formula has no comma and no quote, so it is also a CSV cell as it stands.
    Export result{"=" + toText(expression, cells, {Dialect::Excel}) + "\n"};
    if (result.text.size() > longestInExcel)
        result.notes.push_back(fmt::format("The formula is longer than Excel's {} characters.", longestInExcel));
    if (wholeSheet) {
        result.text = names + csvCell(problem.target.name) + "\n" + values + result.text;
        return result;
    }
    std::vector<std::string> legend;
    for (const int index : expression.variables())
        legend.push_back(fmt::format("'{}' from {}", problem.inputs[index].name, cells[index]));
    if (!legend.empty()) result.notes.push_back(fmt::format("The formula reads {}.", listText(legend)));
    return result;
}

}  // namespace blockfit
