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

Notes Table::notes() const {
    Notes all = warnings;
    all.insert(all.end(), guesses.begin(), guesses.end());
    for (const LeftOutLines& left : leftOut) all.emplace_back(left.sentence());
    return all;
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
