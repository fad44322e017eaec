#include "core/table/workbook/sheet_writer.h"

#include "core/base/code_points.h"
#include "core/table/reader/cell.h"
#include "core/table/reader/size_check.h"
#include "core/table/workbook/archive.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit::reader {
namespace {

constexpr std::size_t lastSheetRow = 1 << 25;

}  // namespace

void SheetWriter::hideColumns(std::size_t first, std::size_t last) {
    m_hiddenColumns.emplace_back(first, last);
}

void SheetWriter::startRow(std::size_t row, bool hidden, std::size_t copies) {
    endRow();
    if (row < m_row + m_copies) refuseDamagedWorkbook("its rows are out of order");
    if (row > lastSheetRow || copies > lastSheetRow) refuseDamagedWorkbook("it has more rows than any sheet");
    m_row = row;
    m_hidden = hidden;
    m_copies = std::max<std::size_t>(copies, 1);
}

void SheetWriter::endRow() {
    if (m_column == 0) return;
    if (m_numbers > 1) m_sheet.numericRows += m_copies;
    if (m_numbers > 0 && m_hidden) m_hiddenRows += m_copies;
    if (m_numbers > 0) checkCellCount(m_cells += m_copies * m_column, m_limits);
    const std::size_t length = m_sheet.text.size() - m_lineStart;
    if (m_lineStart + m_copies * length > m_limits.unpackedBytes) refuseLargeWorkbook(m_limits);
    for (; m_line + 1 < m_row + m_copies; ++m_line) (m_sheet.text += '\n').append(m_sheet.text, m_lineStart, length);
    m_column = m_numbers = 0;
}

void SheetWriter::startCell(std::size_t column) {
    if (column <= m_column || m_row == 0) refuseDamagedWorkbook("its cells are out of order");
    if (column > m_limits.columns)
        throw InputError(fmt::format("Row {} has too many columns. The limit is {}.", m_row, m_limits.columns));
    if (m_sheet.text.size() > m_limits.unpackedBytes) refuseLargeWorkbook(m_limits);
    if (m_column == 0) {
        m_lineStart = m_sheet.text.append(m_row - m_line, '\n').size();
        m_line = m_row;
    }
    m_sheet.text.append(column - std::max<std::size_t>(m_column, 1), ',');
    m_column = column;
    if (column <= m_sheet.columns.size()) return;
    m_sheet.columns.resize(column);
    m_results.resize(column);
}

void SheetWriter::writeQuoted(std::string_view text) {
    m_sheet.text += '"';
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text.substr(i, 2) == "\r\n") continue;
        if (text[i] == '"') m_sheet.text += '"';
        m_sheet.text += static_cast<unsigned char>(text[i]) < ' ' && text[i] != '\t' ? ' ' : text[i];
    }
    m_sheet.text += '"';
}

void SheetWriter::addText(std::size_t column, std::string_view text) {
    if (text.empty()) return;
    startCell(column);
    if (readCell(trimmedText(text)).kind == Cell::Number) ++m_numbers;
    writeQuoted(text);
}

void SheetWriter::addNumber(std::size_t column, double value, const NumberFormat& format) {
    if (!std::isfinite(value)) return addText(column, "#NUM!");
    startCell(column);
    if (const std::optional<std::string> time = timeText(value, format, m_dates)) return writeQuoted(*time);
    appendNumber(m_sheet.text, value, format);
    ++m_numbers;
    if (format.kind == NumberFormat::Elapsed)
        m_sheet.columns[column - 1].timeUnit = format.unitSeconds == 1    ? "seconds"
                                               : format.unitSeconds == 60 ? "minutes"
                                                                          : "hours";
}

void SheetWriter::addResult(std::size_t column, double value, const NumberFormat& format, bool recalculationAsked) {
    addNumber(column, value, format);
    Results& results = m_results[column - 1];
    if (value != 0 || !recalculationAsked) results = {.calculated = true};
    if (results.calculated) return;
    results.zeros.push_back({m_row, m_sheet.text.find_last_of(",\n") + 1, m_sheet.text.size()});
}

void SheetWriter::addFormulaWithoutResult(std::size_t column) {
    startCell(column);
    ++m_numbers;
    noteUncalculated(column, m_row);
}

void SheetWriter::noteUncalculated(std::size_t column, std::size_t row) {
    ++m_sheet.columns[column - 1].uncalculated;
    if (m_firstUncalculatedRow == 0 || row < m_firstUncalculatedRow) m_firstUncalculatedRow = row;
}

SheetText SheetWriter::finish() {
    endRow();
    for (std::size_t column = 1; column <= m_results.size(); ++column)
        for (const Zero& zero : m_results[column - 1].zeros) {
            std::fill_n(&m_sheet.text[zero.start], zero.end - zero.start, ' ');
            noteUncalculated(column, zero.row);
        }
    std::ranges::sort(m_hiddenColumns);
    std::size_t next = 1;
    for (const auto& [first, last] : m_hiddenColumns)
        for (next = std::max(next, first); next <= std::min(last, m_sheet.columns.size()); ++next)
            m_sheet.columns[next - 1].hidden = true;
    if (m_hiddenRows > 0)
        m_sheet.warnings.push_back(
            fmt::format("The sheet's hidden or filtered rows were read too: {} in all.", m_hiddenRows));
    if (m_firstUncalculatedRow != 0)
        m_sheet.warnings.push_back(
            fmt::format("Some formulas were never calculated and have no stored result, first in row {}. {}",
                        m_firstUncalculatedRow, recalculationAdvice));
    return std::move(m_sheet);
}

}  // namespace blockfit::reader
