#include "core/table/reader/text_table.h"

#include "core/base/code_points.h"
#include "core/table/reader/header_names.h"
#include "core/table/reader/rows.h"
#include "core/table/reader/sample_counter.h"
#include "core/table/reader/two_way.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit::reader {
namespace {

/// From a first line such as "sep=;", which spreadsheets obey.
std::optional<char> declaredDelimiter(std::string_view text) {
    const std::size_t quote = text.starts_with('"') ? 1 : 0;
    if (text.size() < 6 + 2 * quote || lowerCased(text.substr(quote, 4)) != "sep=") return std::nullopt;
    const char end = text[5 + 2 * quote];
    const char delimiter = text[4 + quote];
    return (end == '\n' || end == '\r') && delimiter != '"' && delimiter > '\b' && delimiter != '\r'
               ? std::optional(delimiter)
               : std::nullopt;
}

std::string delimiterSentence(char delimiter) {
    const std::string name = delimiter == '\t'  ? "tabs"
                             : delimiter == ' ' ? "spaces"
                             : delimiter == ';' ? "semicolons"
                                                : inQuotes({&delimiter, 1});
    return fmt::format("The cells were read as separated by {}.", name);
}

template <typename T>
void eraseRows(std::vector<T>& items, std::span<const std::size_t> rows) {
    if (items.empty() || rows.empty()) return;
    std::size_t kept = rows[0];
    for (std::size_t row = rows[0], next = 0; row < items.size(); ++row) {
        if (next < rows.size() && rows[next] == row)
            ++next;
        else
            items[kept++] = items[row];
    }
    items.resize(kept);
}

void removeTotals(Table& table, TableSource& source, std::span<const SummaryLabel> labels, std::optional<bool> wanted) {
    std::vector<std::size_t> rows;
    if (wanted != false) rows = findSummaryRows(table, labels);
    const std::size_t last = table.rows() - 1;
    if (wanted == true && (rows.empty() || rows.back() != last)) rows.push_back(last);
    table.used.totalsRow = !rows.empty();
    for (const std::size_t row : rows) leaveOut(table.leftOut, {Omission::Totals}, table.lines[row]);
    if (wanted != false && !labels.empty() && labels.back().row == last && (rows.empty() || rows.back() != last))
        table.guesses.push_back(fmt::format("The rows labelled {} were read as data, not as statistics of the others.",
                                            inQuotes(labels.back().text)));
    for (Column& column : table.columns) {
        eraseRows(column.values, rows);
        std::erase_if(column.censored, [&](const auto& cell) { return std::ranges::binary_search(rows, cell.row); });
        for (CensoredCell& cell : column.censored)
            cell.row -= static_cast<std::uint32_t>(std::ranges::lower_bound(rows, cell.row) - rows.begin());
    }
    eraseRows(table.lines, rows);
    eraseRows(source.offsets, rows);
    if (table.lines.empty()) throw InputError("The table has only a row of totals.");
}

void finishColumns(Table& table, TableSource& source, const Layout& layout, std::vector<ColumnBuilder>& builders,
                   std::span<const SheetColumn> sheet, const ReadProgress& progress) {
    std::size_t points = 0;
    std::size_t commas = 0;
    for (std::size_t i = 0; i < builders.size(); ++i) {
        points += builders[i].proofsOf('.');
        commas += builders[i].proofsOf(',');
        const SheetColumn known = i < sheet.size() ? sheet[i] : SheetColumn();
        const bool uncalculated = 2 * known.uncalculated > table.rows();
        if (builders[i].isEmpty() && layout.names[i].empty() && !uncalculated)
            continue;  // margins, trailing separators
        source.fields.push_back(i);
        table.columns.push_back(
            {.name = layout.names[i], .unit = layout.units[i], .hidden = known.hidden, .uncalculated = uncalculated});
    }
    if (table.columns.empty()) throw InputError("The table has no values.");
    completeNames(table.columns);

    const ColumnBuilder::Context context{commas > points ? ',' : points > 0 ? '.' : '\0', source.delimiter == ','};
    bool decimalComma = false;
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
        progress.report(static_cast<double>(c) / static_cast<double>(table.columns.size()));
        const std::size_t field = source.fields[c];
        if (builders[field].finish(table.columns[c], context, table)) decimalComma = true;
        if (field < sheet.size() && !sheet[field].timeUnit.empty())
            table.guesses.push_back(fmt::format("The durations in {} were read in {}, as the cells show them.",
                                                inQuotes(table.columns[c].name), sheet[field].timeUnit));
    }
    if (table.used.decimalMark) return;
    table.used.decimalMark = decimalComma ? ',' : '.';
    if (decimalComma) table.guesses.emplace_back("Commas in numbers were read as decimal marks.");
}

void describeColumns(Table& table, const TableSource& source, const Layout& layout, const ReadProgress& progress) {
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
        progress.report(static_cast<double>(c) / static_cast<double>(table.columns.size()));
        const std::string& typed = layout.names[source.fields[c]];
        Column& column = table.columns[c];
        column.unnamed = typed.empty();
        refineKind(column, !typed.empty(), c == 0 && layout.headerLine != 0);
        if (!typed.empty() && typed != column.name)
            table.guesses.push_back(fmt::format("The name {} is repeated, so column {} is called {}.", inQuotes(typed),
                                                c + 1, inQuotes(column.name)));
        if (const std::optional<std::string> warning = sentinelWarning(column)) table.warnings.push_back(*warning);
    }
}

}  // namespace

TextDialect dialectOf(std::string_view text, const ReadOptions& options, bool workbook, const TableLimits& limits) {
    const std::optional<char> declared = declaredDelimiter(text);
    const std::size_t skipped = std::max<std::size_t>(options.skipLines.value_or(0), declared ? 1 : 0);
    const std::optional<char> given = workbook ? ',' : options.delimiter ? options.delimiter : declared;
    if (given) return {*given, false, skipped};
    return {guessDelimiter(afterLines(text, skipped), FieldReader(options, workbook), limits.columns), true, skipped};
}

Table readText(std::string text, const TextDialect& dialect, const ReadOptions& options, const ReadProgress& progress,
               std::span<const SheetColumn> sheet) {
    const auto source = std::make_shared<TableSource>();
    source->text = std::move(text);
    source->delimiter = dialect.delimiter;
    const std::size_t skipped = dialect.skipped;
    const std::string_view body = afterLines(source->text, skipped);
    const FieldReader reader(options, !sheet.empty());
    const std::size_t mostFields = progress.limits().columns;

    const auto firstLine = static_cast<std::uint32_t>(skipped + 1);
    Sample sample = takeSample({body, source->delimiter, mostFields, firstLine}, reader);
    if (sample.empty())
        throw InputError(skipped == 0 ? "The table is empty." : fmt::format("Nothing follows line {}.", skipped));
    if (!sheet.empty())
        for (SampleRow& row : sample) row.width = sheet.size();
    const Layout layout = findLayout(std::move(sample), source->delimiter, options);
    if (layout.shape.width == 0) throw InputError("The table has only comments, and no rows.");
    source->width = layout.shape.width;
    source->freeTextField = layout.shape.freeTextField;

    Table table{.used = options, .guesses = layout.guesses, .warnings = layout.warnings, .source = source};
    table.mayBeTwoWay = layout.mayBeTwoWay;
    table.used.delimiter = source->delimiter;
    table.used.header = layout.headerLine != 0;
    table.used.unitsRow = layout.unitsLine != 0;
    table.used.skipLines = (layout.headerLine != 0 ? layout.headerLine : layout.firstDataLine) - 1;
    if (dialect.guessed && source->delimiter != ',')
        table.guesses.insert(table.guesses.begin(), delimiterSentence(source->delimiter));
    if (layout.headerLine == 0 && !options.header)
        table.guesses.emplace_back("No header was found, so the columns are called x1, x2 and so on.");

    RowCollector rows(layout, reader, !sheet.empty(), table, *source);
    rows.collect(body, firstLine, progress.part(0, 0.9));
    if (table.lines.empty())
        throw InputError(layout.headerLine == 0 ? "The table has no rows."
                                                : fmt::format("The table has names on line {}, but no rows below them.",
                                                              layout.headerLine));
    finishColumns(table, *source, layout, rows.columns, sheet, progress.part(0.9, 0.95));
    removeTotals(table, *source, rows.summaryLabels, options.totalsRow);
    if (options.twoWay == true) {
        unfoldTwoWay(table, layout, reader, progress.limits());
        if (const auto warning = sentinelWarning(table.columns.back())) table.warnings.push_back(*warning);
    } else {
        describeColumns(table, *source, layout, progress.part(0.95, 1));
        if (const auto note = sampleCounterNote(table, reader)) table.warnings.push_back(*note);
    }
    return table;
}

}  // namespace blockfit::reader
