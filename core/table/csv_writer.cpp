#include "core/table/csv_writer.h"

#include "core/base/code_points.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace blockfit {
namespace {

bool spellsPlainly(std::string_view text, double value) {
    double read = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), read);
    return error == std::errc() && end == text.data() + text.size() && read == value;
}

}  // namespace

std::string inDoubledQuotes(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
}

std::string inertText(std::string_view text) {
    const std::string_view visible = trimmedText(text);
    const bool formula = !visible.empty() && std::string_view("=+-@").find(visible[0]) != std::string_view::npos;
    return (formula ? "'" : "") + std::string(text);
}

std::string csvCell(std::string_view text) {
    // Other readers part cells at semicolons and tabs too, and skip lines that start like comments.
    const bool quoted = text.find_first_of(",\";\t\r\n") != std::string_view::npos ||
                        trimmedText(text).size() != text.size() || text.find_first_of("#%!/`") == 0;
    std::string cell = inertText(text);
    return quoted ? inDoubledQuotes(cell) : std::move(cell);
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
    const std::vector<std::string> texts = table.cells(row);
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
        const Column& column = table.columns[i];
        if (i > 0) line += ',';
        const bool number = column.kind != ColumnKind::Text && !column.time && !column.values.empty() &&
                            !std::isnan(column.values[row]);
        // As a number, a label such as 007 or 1.10 would lose its zeros, and a long one its last digits.
        if (!number)
            line += csvCell(texts[i]);
        else
            line += spellsPlainly(texts[i], column.values[row]) ? texts[i] : csvNumber(column.values[row]);
    }
    return line;
}

}  // namespace blockfit
