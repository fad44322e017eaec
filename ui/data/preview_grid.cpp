#include "ui/data/preview_grid.h"

#include "core/formula/symbols.h"
#include "core/table/recipe_steps.h"
#include "core/units/unit.h"
#include "core/view/table_plot.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"

#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t longestCell = 300;  // bytes

bool playsAPart(const Input& input, int column) {
    const Selection& selection = input.selection;
    return column == selection.target || column == selection.weightColumn || column == selection.group ||
           std::ranges::count(selection.inputs, column) > 0 || std::ranges::count(input.plan.further, column) > 0;
}

Qt::Alignment alignmentOf(const Column& column) {
    return column.kind == ColumnKind::Text || column.kind == ColumnKind::Date ? Qt::AlignLeft : Qt::AlignRight;
}

}  // namespace

Grid tableGrid(const std::shared_ptr<const Table>& table) {
    Grid grid{.rows = static_cast<int>(std::min(table->rows(), previewRows))};
    for (const Column& column : table->columns) {
        const QString name = toQt(column.time ? column.name : titleOfColumn(column));
        grid.headings.push_back(
            {.text = name.simplified(), .tip = name, .alignment = alignmentOf(column), .copied = name});
    }
    grid.rowHeading = [table](int row) {
        GridCell line = numberCell(QString::number(table->lines[row]), "The line in the file");
        line.copied = "";
        return line;
    };
    // A view asks for one row many times over, and a row may have thousands of cells.
    grid.cell = [table, lastRow = -1, texts = std::vector<std::string>()](int row, int index) mutable -> GridCell {
        const Column& column = table->columns[index];
        if (std::exchange(lastRow, row) != row) texts = table->cells(row);
        const QString text = texts.empty() ? QString() : toQt(std::string_view(texts[index]).substr(0, longestCell));
        const bool number = !column.values.empty() && !std::isnan(column.values[row]);
        if (!number || alignmentOf(column) == Qt::AlignLeft)
            return {.text = text.simplified(),
                    .tip = text,
                    .alignment = alignmentOf(column),
                    .copied = texts.empty() ? "" : toQt(texts[index])};
        return numberCell(column.values[row], figureText(column.values[row], 10), text);
    };
    return grid;
}

Grid previewGrid(const Input& input) {
    if (!input.table) return {};
    Grid grid = tableGrid(input.table);
    for (int column = 0; column < std::ssize(grid.headings); ++column) {
        grid.headings[column].text += '\n' + partOfColumn(input, column);
        grid.headings[column].bold = column == input.selection.target;
        grid.headings[column].tip += "\nClick to set its name, its unit or its role.";
        if (column < std::ssize(input.strangeUnits) && input.strangeUnits[column])
            grid.headings[column].text += "\n⚠ unknown unit";
    }
    // Without the steps, which can list many thousands of excluded rows.
    const Input shown{
        .table = input.table, .selection = input.selection, .plan = input.plan, .usedRows = input.usedRows};
    grid.cell = [plain = grid.cell, input = shown](int row, int column) {
        GridCell cell = plain(row, column);
        const std::vector<double>& values = input.table->columns[column].values;
        const bool used = playsAPart(input, column);
        if (!used || (input.usedRows && !std::ranges::binary_search(*input.usedRows, row))) cell.ink = theme().disabled;
        // As a number, a label such as 007 or 1.10 would lose its zeros.
        if (column == input.selection.group && cell.copied.typeId() == QMetaType::Double) cell.copied = cell.tip;
        if (column == input.selection.target) cell.fill = withAlpha(theme().accent, 0.08);
        if (input.table->isSetAside(row)) {
            cell.struck = true;
            cell.tip = toQt("Left out: " +
                            setAsideReason(input.table->recipe.steps[input.table->setAsideBy[row] - 1]).phrase() + ".");
        } else if (used && column != input.selection.group && !values.empty() && std::isnan(values[row])) {
            cell.ink = theme().bad;
            cell.fill = theme().badTint;
            cell.tip = "This row is left out: there is no number here.";
            if (cell.text.isEmpty()) cell.text = "missing";
        }
        return cell;
    };
    return grid;
}

QString partOfColumn(const Input& input, int column) {
    const Selection& selection = input.selection;
    const ColumnKind kind = input.table->columns[column].kind;
    if (column == selection.target) return input.isLog() ? "time" : "target";
    if (column == selection.weightColumn) return selection.weighting == Weighting::ErrorBars ? "error bars" : "weights";
    if (column == selection.group) return input.isLog() ? "run" : "group";
    if (std::ranges::count(input.plan.further, column) > 0) return input.isLog() ? "driving input" : "target";
    if (playsAPart(input, column)) return input.isLog() ? "state" : "input";
    if (input.table->columns[column].hidden) return "left out: hidden";
    return kind == ColumnKind::Number ? "left out" : "left out: " + toQt(kindName(kind));
}

}  // namespace blockfit
