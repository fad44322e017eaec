#include "core/table/reader/rows.h"

#include "core/base/code_points.h"
#include "core/table/reader/marked_labels.h"
#include "core/table/reader/size_check.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace blockfit::reader {
namespace {

void checkRecordSize(const Record& record, const TableLimits& limits) {
    if (record.fields.size() > limits.columns)
        throw InputError(fmt::format("Line {} has too many columns. The limit is {}.", record.line, limits.columns));
    if (record.text.size() <= limits.cellBytes) return;
    for (const Field& field : record.fields)
        if (field.raw.size() > limits.cellBytes)
            throw InputError(fmt::format("Line {} has a cell of {} bytes. The limit is {}.", record.line,
                                         field.raw.size(), limits.cellBytes));
}

/// (1), (2), (3), as journals put under the names.
bool numbersTheColumns(const Record& record) {
    int number = 0;
    return std::ranges::all_of(record.fields,
                               [&number](const Field& field) {
                                   return field.raw.empty() || field.raw == fmt::format("({})", ++number);
                               }) &&
           number > 1;
}

/// An upper bound where lines end in the usual ways, so that no column needs to grow by doubling.
std::size_t estimateRows(std::string_view text, std::size_t width, const TableLimits& limits) {
    std::size_t lines = 1;
    for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) ++lines;
    return std::min({lines, text.size() / width + 1, limits.rows});
}

}  // namespace

void RowCollector::collect(std::string_view text, std::uint32_t firstLine, const ReadProgress& progress) {
    const std::size_t expected = estimateRows(text, m_shape.width, progress.limits());
    if (expected == progress.limits().rows || expected * m_shape.width > progress.limits().cells)
        SizeCheck(m_shape.width, m_layout.firstDataLine - firstLine, progress.limits()).add(text);
    columns.assign(m_shape.width, ColumnBuilder(expected));
    m_table.lines.reserve(expected);
    m_source.offsets.reserve(expected);
    RecordScanner scanner(text, m_shape.delimiter, progress.limits().columns, firstLine);
    MarkedLabels marked(text, m_shape, m_reader);
    std::size_t nextReport = 0;
    for (Record record; scanner.next(record);) {
        if (scanner.offset() >= nextReport) {
            progress.report(static_cast<double>(scanner.offset()) / static_cast<double>(text.size()));
            nextReport = scanner.offset() + progressStep / 4;
        }
        checkRecordSize(record, progress.limits());
        if (record.commented && !m_layout.commentsAreRows && record.line >= m_layout.firstDataLine &&
            marked.isRow(record)) {
            record.commented = false;
            if (!std::exchange(m_hasMarkedLabel, true))
                m_table.guesses.push_back(fmt::format("{} on line {} was read as a label, not as a comment.",
                                                      inQuotes(record.fields[0].raw), record.line));
        }
        sort(record, progress.limits());
    }
    if (m_firstShortLine != 0)
        m_table.warnings.push_back(
            fmt::format("Some rows have too few cells, first on line {}. The cells that they lack "
                        "were taken to be their last ones.",
                        m_firstShortLine));
    if (m_inOtherTable)
        m_table.warnings.push_back(fmt::format("Another table starts on line {}, and was left out. To read it, skip {} "
                                               "lines.",
                                               m_otherHeader, m_otherHeader - 1));
    if (m_firstMidHeader != 0)
        m_table.warnings.push_back(fmt::format("Line {} looks like another header. The rows below it were read as part "
                                               "of the same table.",
                                               m_firstMidHeader));
}

void RowCollector::sort(Record& record, const TableLimits& limits) {
    const auto leave = [&](Omission::Cause cause, std::string subject = {}) {
        leaveOut(m_table.leftOut, {cause, std::move(subject)}, record.line);
    };
    if (record.line == m_layout.headerLine || record.line == m_layout.unitsLine) return;
    if (record.blank()) {
        m_afterBlank = true;
        return;
    }
    if (record.commented && (!m_layout.commentsAreRows || record.line < m_layout.firstDataLine))
        return leave(Omission::Comment);
    if (record.line < m_layout.firstDataLine) return leave(Omission::AboveTable);
    if (m_inOtherTable) return leave(Omission::OtherTable);
    if (record.text == m_layout.headerText) {
        m_afterBlank = false;
        return leave(Omission::RepeatedHeader);
    }

    if (m_table.lines.empty() && numbersTheColumns(record)) return leave(Omission::ColumnNumbers);
    if (m_shape.freeTextField) record.joinFreeText(*m_shape.freeTextField, m_shape.width);
    m_cells.clear();
    bool numbers = false;
    for (const Field& field : record.fields) {
        m_cells.push_back(m_reader.read(field));
        numbers = numbers || m_cells.back().kind == Cell::Number;
    }
    if (!numbers && !m_shape.numeric.empty()) {
        const bool caption = record.fields.size() == 1 && m_shape.width > 1 && m_cells[0].kind != Cell::Missing;
        if (caption || m_shape.count(m_cells).words > 0) return sortWords(record);
    }
    if (m_otherHeader != 0) {
        m_inOtherTable = true;
        return leave(Omission::OtherTable);
    }
    if (m_cells.size() > m_shape.width && !hasHarmlessSurplus())
        return leave(Omission::TooManyCells, std::to_string(m_shape.width));
    if (m_cells.size() < m_shape.width && !m_workbook) {
        if (m_shape.delimiter == ' ' && !m_shape.numeric.empty() && m_shape.freeTextField != m_cells.size())
            return leave(Omission::TooFewCells, std::to_string(m_shape.width));
        if (m_firstShortLine == 0 && m_shape.count(m_cells).numbers > 1 && m_cells.size() <= m_shape.numeric.back())
            m_firstShortLine = record.line;
    }
    addRow(record, limits);
}

void RowCollector::sortWords(const Record& record) {
    leaveOut(m_table.leftOut, {Omission::NoNumbers}, record.line);
    if (m_table.lines.empty() || m_layout.headerLine == 0 || m_otherHeader != 0 || !hasDistinctWords(record)) return;
    if (m_shape.delimiter == ' ' && record.fields.size() != m_shape.width) return;
    const std::size_t words = m_shape.count(m_cells).words;
    if (m_afterBlank && !m_lastRowAfterBlank && words > 1)
        m_otherHeader = record.line;
    else if (m_firstMidHeader == 0 && words == m_shape.numeric.size() && m_layout.unitsLine == 0)
        m_firstMidHeader = record.line;
}

/// A remark after the last cell is harmless. A number there, or one pushed into a column of text, shows a shifted row.
bool RowCollector::hasHarmlessSurplus() const {
    const auto surplus = m_cells.begin() + static_cast<std::ptrdiff_t>(m_shape.width);
    if (std::all_of(surplus, m_cells.end(), [](const Cell& cell) { return cell.kind == Cell::Missing; })) return true;
    const auto from =
        m_cells.begin() + static_cast<std::ptrdiff_t>(m_shape.numeric.empty() ? 0 : m_shape.numeric.back() + 1);
    return std::none_of(from, m_cells.end(), [](const Cell& cell) { return cell.kind == Cell::Number; });
}

void RowCollector::addRow(const Record& record, const TableLimits& limits) {
    const std::size_t row = m_table.lines.size();
    checkRowCount(row + 1, limits);
    checkCellCount((row + 1) * m_shape.width, limits);
    m_table.lines.push_back(record.line);
    m_source.offsets.push_back(record.text.data() - m_source.text.data());
    m_lastRowAfterBlank = std::exchange(m_afterBlank, false) && row > 0;
    for (std::size_t i = 0; i < std::min(m_cells.size(), m_shape.width); ++i) {
        columns[i].add(row, m_cells[i]);
        if (m_cells[i].kind == Cell::Text && (summaryLabels.empty() || summaryLabels.back().row != row) &&
            isSummaryLabel(record.fields[i].raw))
            summaryLabels.push_back({row, std::string(record.fields[i].raw)});
    }
}

}  // namespace blockfit::reader
