#include "core/table/reader/two_way.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/table/reader/column_builder.h"
#include "core/table/reader/header_names.h"
#include "core/table/reader/size_check.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit::reader {
namespace {

/// "10", "10 °C" or "T = 10".
struct ColumnHeading {
    std::string_view variable;
    std::string_view number;

    explicit ColumnHeading(std::string_view name) {
        const std::size_t sign = name.find('=');
        if (sign != std::string_view::npos) variable = trimmedText(name.substr(0, sign));
        number = trimmedText(name.substr(sign + 1));
    }
};

std::optional<TwoWayHeader> asTwoWayHeader(const SampleRow& row, const Shape& shape) {
    TwoWayHeader header{.names = namesIn(row, shape)};
    std::vector<std::string>& names = header.names;
    if (names.size() + 1 == shape.width && readCell(ColumnHeading(names[0]).number).kind == Cell::Number)
        names.insert(names.begin(), "");  // no corner at all
    if (names.size() <= shape.numeric.back()) return std::nullopt;
    if (names.size() > shape.width && !names[shape.width].empty()) return std::nullopt;
    names.resize(shape.width);
    std::vector<double> values;
    for (const std::size_t field : std::span(shape.numeric).subspan(1))
        if (const Cell cell = readCell(ColumnHeading(names[field]).number); cell.kind == Cell::Number)
            values.push_back(cell.value);
    if (values.size() < 2 || 2 * values.size() < shape.numeric.size()) return std::nullopt;

    const std::size_t corner = shape.numeric[0];
    const bool numberInCorner = readCell(names[corner]).kind == Cell::Number;
    // Then the rows are told apart by labels, and this number heads a column like the others.
    if (numberInCorner && corner > 0) return std::nullopt;
    const bool ordered = std::ranges::adjacent_find(values, std::greater_equal()) == values.end() ||
                         std::ranges::adjacent_find(values, std::less_equal()) == values.end();
    const bool numbered = values.front() == 0 && values.back() + 1 == static_cast<double>(values.size());  // by pandas
    header.convincing = ordered && !numberInCorner && !(numbered && names[corner].empty());
    return header;
}

/// The names of the two inputs, from a corner such as "speed \ load" and headings such as "load = 5".
std::pair<std::string, std::string> twoWayNames(std::string_view corner, std::string_view inHeadings) {
    if (readCell(corner).kind == Cell::Number) corner = {};
    std::size_t stroke = corner.find('\\');
    if (const std::size_t spaced = corner.find(" / "); spaced != std::string_view::npos) stroke = spaced + 1;
    const std::string_view down = trimmedText(corner.substr(0, stroke));
    std::string_view across = inHeadings;
    if (across.empty() && stroke != std::string_view::npos) across = trimmedText(corner.substr(stroke + 1));
    return {std::string(down.empty() ? "row" : down), std::string(across.empty() ? "column" : across)};
}

}  // namespace

std::optional<TwoWayHeader> findTwoWayHeader(const Sample& sample, const Shape& shape, std::size_t firstSureRow) {
    constexpr std::size_t mostRowsUp = 200;  // those at the top of a triangular table are not sure ones
    if (shape.numeric.size() < 3 || firstSureRow >= sample.size()) return std::nullopt;
    std::optional<TwoWayHeader> found;
    for (std::size_t i = firstSureRow + 1; i-- > 0 && i + mostRowsUp > firstSureRow;) {
        std::optional<TwoWayHeader> header = asTwoWayHeader(sample[i], shape);
        if (!header) continue;
        header->row = i;
        if (readCell(header->names[shape.numeric[0]]).kind != Cell::Number) return header;
        if (!sample[i].commented) found = std::move(header);
    }
    return found;
}

void unfoldTwoWay(Table& table, const Layout& layout, const FieldReader& reader, const TableLimits& limits) {
    const Column* down = nullptr;
    std::vector<const Column*> body;
    std::vector<std::string> others;
    ColumnBuilder headings(table.columns.size());
    std::string_view variable;
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
        const std::size_t field = table.source->fields[c];
        const ColumnHeading heading(layout.names[field]);
        const Cell cell = reader.read({heading.number, true});
        if (field == layout.shape.numeric[0]) {
            down = &table.columns[c];
        } else if (down != nullptr && cell.kind == Cell::Number) {
            headings.add(body.size(), cell);
            body.push_back(&table.columns[c]);
            variable = heading.variable;
        } else {
            others.push_back(inQuotes(table.columns[c].name));
        }
    }
    const auto [downName, acrossName] = twoWayNames(layout.names[layout.shape.numeric[0]], variable);

    // The header's numbers get the same care over decimal marks and units as a column's.
    Table top{.lines = std::vector(body.size(), layout.headerLine), .used = table.used};
    Column across{acrossName};
    headings.finish(across, {table.used.decimalMark.value_or('.')}, top);
    if (down == nullptr || down->values.empty() || across.values.empty())
        throw InputError(fmt::format("As a two-way table, line {} and the first column must hold numbers, each in one "
                                     "unit.",
                                     layout.headerLine));
    table.guesses.insert(table.guesses.end(), top.guesses.begin(), top.guesses.end());
    table.warnings.insert(table.warnings.end(), top.warnings.begin(), top.warnings.end());

    std::vector<Column> columns = {{downName, down->unit}, {across.name, across.unit}, {"value", body[0]->unit}};
    std::vector<std::uint32_t> lines;
    std::size_t gaps = 0;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        for (std::size_t c = 0; c < body.size(); ++c) {
            const double value = body[c]->values.empty() ? NAN : body[c]->values[row];
            if (std::isnan(down->values[row] + across.values[c] + value)) {
                ++gaps;
                continue;
            }
            lines.push_back(table.lines[row]);
            columns[0].values.push_back(down->values[row]);
            columns[1].values.push_back(across.values[c]);
            columns[2].values.push_back(value);
        }
        checkRowCount(lines.size(), limits);
    }
    if (lines.empty()) throw InputError("The two-way table has no values.");
    if (std::ranges::any_of(body, [&](const Column* c) { return !c->values.empty() && c->unit != body[0]->unit; }))
        table.warnings.emplace_back("The columns of the two-way table have different units. Nothing was converted.");
    completeNames(columns);
    for (Column& column : columns) refineKind(column, true, false);
    table.guesses.push_back(fmt::format("It was read as a two-way table: {} runs down its side, {} along line {}, and "
                                        "{} fills it.",
                                        inQuotes(columns[0].name), inQuotes(columns[1].name), layout.headerLine,
                                        inQuotes(columns[2].name)));
    if (gaps > 0) table.guesses.push_back(fmt::format("Left out {}: a number is missing.", countText(gaps, "cell")));
    constexpr std::size_t mostNamed = 8;
    if (!others.empty())
        table.guesses.push_back(fmt::format("Left out {}: not headed by a number.", shortListText(others, mostNamed)));
    table.columns = std::move(columns);
    table.lines = std::move(lines);
    table.source = nullptr;
}

}  // namespace blockfit::reader
