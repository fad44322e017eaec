#include "core/data/csv_writer.h"

#include "core/expr/code_points.h"

#include <fmt/format.h>

#include <cmath>

namespace blockfit {

std::string csvCell(std::string_view text) {
    const std::string_view visible = trimmedText(text);
    const bool formula = !visible.empty() && std::string_view("=+-@").find(visible[0]) != std::string_view::npos;
    // Other readers part cells at semicolons and tabs too, and skip lines that start like comments.
    const bool quoted = text.find_first_of(",\";\t\r\n") != std::string_view::npos || visible.size() != text.size() ||
                        text.find_first_of("#%!/`") == 0;
    std::string cell = quoted ? "\"" : "";
    if (formula) cell += '\'';
    for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
    if (quoted) cell += '"';
    return cell;
}

std::string csvNumber(double value) {
    return std::isnan(value) ? std::string() : fmt::format("{}", value);
}

std::string csvHeader(const Table& table) {
    std::string line;
    for (const Column& column : table.columns) (line += csvCell(column.name)) += ',';
    if (!line.empty()) line.pop_back();
    return line;
}

std::string csvRow(const Table& table, std::size_t row) {
    std::string line;
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
        const Column& column = table.columns[i];
        if (i > 0) line += ',';
        if (column.kind != ColumnKind::Text && !column.values.empty() && !std::isnan(column.values[row])) {
            line += csvNumber(column.values[row]);
            continue;
        }
        if (texts.empty()) texts = table.cells(row);
        line += csvCell(texts[i]);
    }
    return line;
}

}  // namespace blockfit
