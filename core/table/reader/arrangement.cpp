#include "core/table/reader/arrangement.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/formula/symbols.h"
#include "core/table/labels.h"
#include "core/table/reader/header_names.h"
#include "core/table/reader/several_tables.h"
#include "core/table/reader/totals.h"
#include "core/table/reader/transposed.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit::reader {
namespace {

/// Which of a text's tables to read.
class TableChoice {
public:
    TableChoice(std::span<const TextPart> parts, const ReadOptions& options, bool workbook)
        : m_parts(parts), m_options(options),
          m_asked(options.table.empty() && !workbook && parts.size() > 1 ? options.sheet : options.table) {
        std::vector<Column> named;
        for (const TextPart& part : parts) {
            std::string caption = oneLine(part.caption);
            caption.erase(0, caption.find_first_not_of("#%!;/ "));
            named.push_back({caption.empty() ? fmt::format("table {}", named.size() + 1) : caption});
        }
        completeNames(named);
        for (Column& each : named) m_names.push_back(std::move(each.name));
    }

    /// The one that the options name, or else the first with the wanted columns, if `usual` lacks them.
    [[nodiscard]] std::optional<std::size_t> asked(std::size_t usual) const {
        if (!m_asked.empty()) return find();
        if (m_parts.size() < 2 || hasWantedColumns(m_parts[usual])) return std::nullopt;
        for (std::size_t i = 0; i < m_parts.size(); ++i)
            if (hasWantedColumns(m_parts[i])) return i;
        return std::nullopt;
    }

    /// `read` is unset if they were read as one.
    void tell(Table& table, std::optional<std::size_t> read) const {
        if (m_parts.size() < 2) return;
        table.tables = m_names;
        if (read) table.used.table = m_names[*read];
        if (!m_asked.empty()) return;
        const std::string outcome =
            read ? "Only " + inQuotes(m_names[*read]) + " was read" : "Those with the same names were read as one";
        table.warnings.emplace(table.warnings.begin(),
                               fmt::format("There are {} tables: {}. {}.", m_parts.size(), listed(), outcome),
                               Remedy{read ? "To read another, choose it" : "To read one alone, choose it", "table"});
    }

private:
    [[nodiscard]] std::string listed() const {
        constexpr std::size_t mostListed = 8;
        std::vector<std::string> items;
        items.reserve(m_parts.size());
        for (std::size_t i = 0; i < m_parts.size(); ++i)
            items.push_back(
                fmt::format("{} on lines {} to {}", inQuotes(m_names[i]), m_parts[i].firstLine, m_parts[i].lastLine));
        return shortListText(std::move(items), mostListed);
    }

    [[nodiscard]] std::size_t find() const {
        for (std::size_t i = 0; i < m_names.size(); ++i)
            if (foldedText(m_names[i]) == foldedText(trimmedText(m_asked))) return i;
        for (std::size_t i = 0; i < std::max<std::size_t>(m_names.size(), 1); ++i)
            if (m_asked == std::to_string(i + 1)) return i;
        throw InputError(fmt::format("There is no table {}. {}.", inQuotes(m_asked),
                                     m_parts.size() < 2 ? "Only one was found" : "The tables are " + listed()));
    }

    [[nodiscard]] bool hasWantedColumns(const TextPart& part) const {
        return std::ranges::all_of(m_options.wantedColumns, [&](const std::string& wanted) {
            return std::ranges::any_of(part.names, [&](const std::string& name) {
                return foldedText(withoutUnit(name)) == foldedText(withoutUnit(wanted));
            });
        });
    }

    std::span<const TextPart> m_parts;
    const ReadOptions& m_options;
    std::string m_asked;
    std::vector<std::string> m_names;
};

/// Of a transposed table, whose last row has become its last column.
void removeRowOfTotals(Table& table) {
    const Column& last = table.columns.back();
    if (table.columns.size() < 3 || last.values.empty() || !isSummaryLabel(last.name)) return;
    const auto addsUp = [&](std::size_t row) {
        double sum = 0;
        for (const Column& column : std::span(table.columns).first(table.columns.size() - 1))
            if (!column.values.empty() && !std::isnan(column.values[row])) sum += column.values[row];
        return isTotalOf(last.values[row], sum);
    };
    for (std::size_t row = 0; row < table.rows(); ++row)
        if (!addsUp(row)) return;
    table.guesses.push_back(fmt::format("Left out the row {}: the sum of the others.", inQuotes(last.name)));
    table.columns.pop_back();
}

Table readTransposed(std::span<const TextPart> parts, TextDialect dialect, const ReadOptions& options,
                     const ReadProgress& progress, bool workbook) {
    if (parts.empty())
        throw InputError("This is no transposed table: that has two rows or more, each with a name and at least four "
                         "values.");
    const TableChoice choice(parts, options, workbook);
    const std::size_t chosen = choice.asked(0).value_or(0);
    const TextPart& part = parts[chosen];
    ReadOptions inner = options;
    inner.skipLines.reset();
    dialect.skipped = 0;
    const std::vector<SheetColumn> sheet(workbook ? part.names.size() : 0);
    Table table = readText(transposedText(part, dialect.delimiter, progress.limits()), dialect, inner, progress, sheet);
    if (options.totalsRow != false) removeRowOfTotals(table);
    table.used.transposed = true;
    table.used.skipLines = part.firstLine - 1;
    table.guesses.insert(table.guesses.begin(),
                         fmt::format("Lines {} to {} were read with each variable along a row. From here on, a line's "
                                     "number is that of a column of the file.",
                                     part.firstLine, part.lastLine));
    choice.tell(table, chosen);
    return table;
}

/// `whole` is the text read as one table, which is all that most texts need.
Table withTableChosen(Table whole, TextDialect dialect, const ReadOptions& options, const ReadProgress& progress,
                      std::span<const SheetColumn> sheet) {
    const bool hasOtherLines = std::ranges::any_of(whole.leftOut, [&](const LeftOutLines& left) {
        // A short title is all that most tables have, and is no reason for a second pass.
        return left.reason.cause != Omission::Comment && left.reason.cause != Omission::Totals &&
               (left.lines.size() > 3 || left.lines.back() > whole.lines[0]);
    });
    std::vector<TextPart> parts;
    if (hasOtherLines && whole.source && !options.skipLines)
        parts = findStackedTables(afterLines(whole.source->text, dialect.skipped), dialect.delimiter,
                                  static_cast<std::uint32_t>(dialect.skipped + 1), {options, !sheet.empty()}, progress);
    const TableChoice choice(parts, options, !sheet.empty());
    std::size_t usual = 0;
    while (usual + 1 < parts.size() && parts[usual].lastLine < whole.lines[0]) ++usual;
    const std::optional<std::size_t> asked = choice.asked(usual);
    if (parts.size() < 2) return whole;
    const auto hasOtherUnits = [&](const TextPart& other) {
        return other.names == parts[usual].names && !other.units.empty() && other.units != parts[usual].units;
    };
    if (!asked && usual + 1 < parts.size() && parts[usual].names == parts[usual + 1].names &&
        std::ranges::none_of(parts, hasOtherUnits)) {
        choice.tell(whole, std::nullopt);
        return whole;
    }
    const TextPart& part = parts[asked.value_or(usual)];
    dialect.skipped = 0;
    Table table = readText(std::string(part.textLine - 1, '\n').append(part.text), dialect, options, progress, sheet);
    choice.tell(table, asked.value_or(usual));
    return table;
}

}  // namespace

Table readArranged(std::string text, const ReadOptions& options, const ReadProgress& progress,
                   std::span<const SheetColumn> sheet) {
    const bool workbook = !sheet.empty();
    const TextDialect dialect = dialectOf(text, options, workbook, progress.limits());
    const bool asked = options.transposed == true;
    TransposedTables across;
    if (asked || (!options.transposed && options.twoWay != true && !options.header))
        across = findTransposedTables({afterLines(text, dialect.skipped), dialect.delimiter, progress.limits().columns,
                                       static_cast<std::uint32_t>(dialect.skipped + 1)},
                                      {options, workbook}, asked);
    if (asked || across.evidence == Evidence::Clear)
        return readTransposed(across.parts, dialect, options, progress, workbook);

    Table table = readText(std::move(text), dialect, options, progress, sheet);
    table = withTableChosen(std::move(table), dialect, options, progress.part(1, 1), sheet);
    table.mayBeTransposed = across.evidence == Evidence::Some;
    if (table.mayBeTransposed)
        table.warnings.emplace(
            table.warnings.begin(),
            fmt::format("Each row from line {} has a name and numbers. As it stands, each column is a variable.",
                        across.parts[0].firstLine),
            Remedy{"If each row is one, transpose the table", "transpose", {"yes"}});
    return table;
}

}  // namespace blockfit::reader
