#include "core/table/reader/several_tables.h"

#include "core/table/reader/shape.h"

#include <algorithm>
#include <utility>

namespace blockfit::reader {
namespace {

constexpr std::size_t fewestRowsOfPart = 4;
constexpr std::size_t mostRowsOfHeading = 3;  ///< Names, units and types.

bool holdsValues(const SampleRow& row) {
    return !row.commented && row.numbers > 0 &&
           row.numbers + std::ranges::count(row.cells, Cell::Date, &Cell::kind) > 1;
}

class TableFinder {
public:
    TableFinder(std::string_view text, char delimiter, std::uint32_t firstLine)
        : m_rest(text), m_restLine(firstLine), m_spaced(delimiter == ' ') {}

    void add(SampleRow row) {
        if (!holdsValues(row)) {
            if (m_above.size() > mostRowsOfHeading) m_above.erase(m_above.begin());
            m_above.push_back(std::move(row));
            return;
        }
        const std::optional<std::size_t> header = headerOver(row);
        if (header && (m_parts.empty() || isSetApart(*header, row))) startPart(*header, row);
        const bool adjoins = m_above.empty() && !row.afterBlank && m_lastLine == m_lastValuesLine;
        if (!m_parts.empty() && (adjoins || row.width == m_width)) {
            m_parts.back().extendTo(row);
            m_doubleSpaced = row.afterBlank && m_above.empty();
            m_lastLine = row.line;
            ++m_rows;
        }
        m_lastValuesLine = row.line;
        m_above.clear();
    }

    std::vector<TextPart> finish() {
        endPart();
        return std::move(m_parts);
    }

private:
    [[nodiscard]] std::optional<std::size_t> headerOver(const SampleRow& values) const {
        std::optional<std::size_t> header;
        for (std::size_t i = m_above.size(); i-- > 0 && i + mostRowsOfHeading >= m_above.size();) {
            const SampleRow& row = m_above[i];
            if (row.numbers > 0) break;
            const bool spans = m_spaced ? row.filled == values.filled : row.filled >= values.filled;
            if (!row.commented && spans && hasDistinctWords(row)) header = i;
            if (header && row.afterBlank && !values.afterBlank) break;
        }
        return header;
    }

    [[nodiscard]] const SampleRow* captionOver(std::size_t header) const {
        if (header == 0) return nullptr;
        const SampleRow& row = m_above[header - 1];
        return row.kind(0) == Cell::Text && (row.filled < m_above[header].filled || row.commented) ? &row : nullptr;
    }

    [[nodiscard]] bool isSetApart(std::size_t header, const SampleRow& values) const {
        return (m_above[header].afterBlank && !m_doubleSpaced) || captionOver(header) != nullptr ||
               values.width != m_width;
    }

    void endPart() {
        if (m_parts.empty()) return;
        if (m_rows < fewestRowsOfPart) return m_parts.pop_back();  // settings, which stay above the next table
        const TextPart& part = m_parts.back();
        m_rest = {part.text.data() + part.text.size(), m_rest.data() + m_rest.size()};
        m_restLine = part.lastLine;
    }

    void startPart(std::size_t header, const SampleRow& values) {
        endPart();
        TextPart part{.text = m_rest, .textLine = m_restLine, .firstLine = m_above[header].line};
        if (const SampleRow* caption = captionOver(header)) part.caption = caption->fields[0].text();
        for (const Field& field : m_above[header].fields)
            if (!field.raw.empty()) part.names.push_back(field.text());
        for (const SampleRow& row : std::span(m_above).subspan(header + 1))
            for (const Field& field : row.fields)
                if (!row.commented && !field.raw.empty()) part.units.push_back(field.text());
        m_parts.push_back(std::move(part));
        m_width = values.width;
        m_rows = 0;
    }

    std::string_view m_rest;  ///< What follows the last finished table.
    std::uint32_t m_restLine;
    bool m_spaced;
    std::vector<TextPart> m_parts;
    Sample m_above;           ///< The last few lines since the last row of values.
    std::size_t m_width = 0;  ///< Of the last table's rows.
    std::size_t m_rows = 0;
    std::uint32_t m_lastLine = 0;  ///< Of the last table.
    std::uint32_t m_lastValuesLine = 0;
    bool m_doubleSpaced = false;
};

}  // namespace

std::vector<TextPart> findStackedTables(std::string_view text, char delimiter, std::uint32_t firstLine,
                                        const FieldReader& reader, const ReadProgress& progress) {
    constexpr std::uint32_t linesPerReport = 1 << 14;
    TableFinder finder(text, delimiter, firstLine);
    RecordScanner scanner(text, delimiter, progress.limits().columns, firstLine);
    while (std::optional<SampleRow> row = nextRow(scanner, reader)) {
        if (row->line % linesPerReport == 0) progress.report(1);
        finder.add(std::move(*row));
    }
    return finder.finish();
}

}  // namespace blockfit::reader
