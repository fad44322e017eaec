#include "core/workbench/given_table.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/table/reader/cell.h"
#include "core/table/reader/column_builder.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>
#include <span>

namespace blockfit {
namespace {

ColumnKind kindOfTexts(std::span<const std::string> texts) {
    std::size_t filled = 0;
    std::size_t dates = 0;
    for (const std::string& text : texts) {
        if (text.empty()) continue;
        ++filled;
        if (reader::readCell(trimmedText(text)).kind == reader::Cell::Date) ++dates;
    }
    return filled == 0 ? ColumnKind::Empty : 2 * dates > filled ? ColumnKind::Date : ColumnKind::Text;
}

/// Numbers come as text if some are limits, such as <0.5. Those are read as in a file.
void readLimits(Column& column, Table& table) {
    reader::ColumnBuilder builder(table.rows());
    bool hasLimit = false;
    for (std::size_t row = 0; row < column.texts.size(); ++row) {
        const reader::Cell cell = reader::readCell(trimmedText(column.texts[row]));
        if (cell.kind == reader::Cell::Text || cell.kind == reader::Cell::Date) return;
        hasLimit = hasLimit || cell.side != Censoring::None;
        builder.add(row, cell);
    }
    if (!hasLimit || !builder.isNumeric()) return;
    builder.finish(column, {}, table);
    if (column.kind == ColumnKind::Number) column.texts.clear();
}

}  // namespace

Table givenTable(std::vector<Column> columns) {
    if (columns.empty()) throw InputError("The table has no columns.");
    const auto length = [](const Column& column) { return std::max(column.values.size(), column.texts.size()); };
    Table table;
    table.lines.resize(length(columns.front()));
    std::iota(table.lines.begin(), table.lines.end(), 1U);
    std::set<std::string_view> names;
    for (Column& column : columns) {
        if (column.name.empty()) throw InputError("Each column needs a name of its own.");
        if (!names.insert(column.name).second)
            throw InputError("Each column needs a name of its own. Two are called " + inQuotes(column.name) + ".");
        if (length(column) != table.rows())
            throw InputError("Column " + inQuotes(column.name) + " differs in length from the first.");
        std::ranges::replace_if(
            column.values, [](double value) { return std::isinf(value); }, std::numeric_limits<double>::quiet_NaN());
    }
    table.columns = std::move(columns);
    return table;
}

Table withKindsTold(Table table) {
    for (Column& column : table.columns) {
        if (!column.texts.empty()) readLimits(column, table);
        if (!column.texts.empty()) column.kind = kindOfTexts(column.texts);
        reader::refineKind(column, true, false);
    }
    return table;
}

}  // namespace blockfit
