#include "core/table/table.h"

#include "core/base/code_points.h"
#include "core/formula/symbols.h"
#include "core/table/labels.h"
#include "core/table/reader/records.h"
#include "core/units/unit.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t mostLinesListed = 10;
constexpr std::size_t mostColumnsListed = 20;

bool holdsNumbers(const Column& column) {
    return column.kind != ColumnKind::Text && column.kind != ColumnKind::Date && !column.values.empty();
}

std::string numberLabel(double value) {
    return std::isnan(value) ? "" : fmt::format("{}", value);
}

std::string labelOfCell(const Table& table, const Column& column, std::size_t row, std::string cell) {
    if (!holdsNumbers(column)) return cell;
    if (cell.empty()) return numberLabel(column.values[row]);  // derived, or given as a number
    const bool missing = std::isnan(column.values[row]) &&
                         reader::FieldReader(table.used, false).read({cell}).kind == reader::Cell::Missing;
    return missing ? "" : cell;
}

}  // namespace

std::string unitOf(const Column& column) {
    return column.unit.empty() ? unitInName(column.name) : column.unit;
}

std::string_view kindName(ColumnKind kind) {
    constexpr std::string_view names[] = {"number", "constant", "index", "date", "text", "empty"};
    return names[static_cast<int>(kind)];
}

std::string LeftOutLines::sentence() const {
    std::vector<std::string> parts;
    std::size_t next = 0;
    while (next < lines.size() && parts.size() < mostLinesListed) {
        std::size_t last = next;
        while (last + 1 < lines.size() && lines[last + 1] == lines[last] + 1) ++last;
        if (last < next + 2) last = next;
        parts.push_back(last == next ? std::to_string(lines[next]) : fmt::format("{} to {}", lines[next], lines[last]));
        next = last + 1;
    }
    if (next < lines.size()) parts.push_back(fmt::format("{} more", lines.size() - next));
    std::string list;
    for (std::size_t i = 0; i < parts.size(); ++i)
        (list += i == 0 ? "" : i + 1 < parts.size() ? ", " : " and ") += parts[i];
    return fmt::format("Left out line{} {}: {}.", lines.size() == 1 ? "" : "s", list, reason);
}

void leaveOut(std::vector<LeftOutLines>& leftOut, std::string_view reason, std::uint32_t line) {
    const auto found = std::ranges::find(leftOut, reason, &LeftOutLines::reason);
    if (found == leftOut.end())
        leftOut.push_back({std::string(reason), {line}});
    else
        found->lines.push_back(line);
}

std::vector<std::string> Table::cells(std::size_t row) const {
    std::vector<std::string> texts(columns.size());
    for (std::size_t i = 0; i < texts.size(); ++i)
        if (!columns[i].texts.empty()) texts[i] = columns[i].texts[row];
    if (!source) return texts;
    reader::Record record;
    const std::string_view text = std::string_view(source->text).substr(source->offsets[row]);
    reader::RecordScanner(text, source->delimiter, text.size()).next(record);
    if (source->freeTextField) record.joinFreeText(*source->freeTextField, source->width);
    for (std::size_t i = 0; i < std::min(texts.size(), source->fields.size()); ++i)
        if (source->fields[i] < record.fields.size()) texts[i] = record.fields[source->fields[i]].text();
    return texts;
}

std::vector<std::string> Table::labels(std::size_t row) const {
    std::vector<std::string> texts = cells(row);
    for (std::size_t i = 0; i < columns.size(); ++i)
        texts[i] = labelOfCell(*this, columns[i], row, std::move(texts[i]));
    return texts;
}

std::vector<std::string> Table::labelsIn(int column) const {
    const Column& chosen = columns[column];
    if (!chosen.texts.empty()) return chosen.texts;
    std::vector<std::string> texts(rows());
    for (std::size_t row = 0; row < texts.size(); ++row)
        texts[row] = labelOfCell(*this, chosen, row, source ? std::move(cells(row)[column]) : "");
    return texts;
}

std::vector<std::string> Table::canonicalCellsIn(int column) const {
    if (!holdsNumbers(columns[column])) return labelsIn(column);
    std::vector<std::string> texts(rows());
    std::ranges::transform(columns[column].values, texts.begin(), numberLabel);
    return texts;
}

std::vector<std::string> Table::names() const {
    std::vector<std::string> all(columns.size());
    std::ranges::transform(columns, all.begin(), &Column::name);
    return all;
}

int Table::findColumn(std::string_view nameOrNumber) const {
    const std::string_view wanted = trimmedText(nameOrNumber);
    const auto exact = std::ranges::find(columns, wanted, &Column::name);
    if (exact != columns.end()) return static_cast<int>(exact - columns.begin());

    std::vector<std::string> names = this->names();
    const std::vector<std::string> symbols = makeSymbols(names);
    const std::string folded = foldedText(wanted);
    const std::function<bool(std::size_t)> tests[] = {
        [&](std::size_t i) { return withoutUnit(names[i]) == wanted; },
        [&](std::size_t i) { return symbols[i] == wanted; },
        [&](std::size_t i) { return foldedText(names[i]) == folded; },
        [&](std::size_t i) { return foldedText(withoutUnit(names[i])) == folded; },
        [&](std::size_t i) {
            return !columns[i].unit.empty() && (wanted == fmt::format("{} [{}]", names[i], columns[i].unit) ||
                                                wanted == fmt::format("{} ({})", names[i], columns[i].unit));
        },
        [&](std::size_t i) { return std::to_string(i + 1) == wanted; }};
    for (const auto& matches : tests) {
        std::vector<int> found;
        for (std::size_t i = 0; i < columns.size(); ++i)
            if (matches(i)) found.push_back(static_cast<int>(i));
        if (found.size() == 1) return found[0];
        if (found.size() > 1)
            throw InputError(fmt::format("{} could be the column {} or {}. Give the whole name.", inQuotes(wanted),
                                         inQuotes(names[found[0]]), inQuotes(names[found[1]])));
    }
    names.resize(std::min(names.size(), mostColumnsListed));
    for (std::string& name : names) name = inQuotes(name);
    throw InputError(fmt::format("There is no column {}. The columns are {}{}.", inQuotes(wanted),
                                 fmt::join(names, ", "), columns.size() > names.size() ? " and others" : ""));
}

}  // namespace blockfit
