#include "core/table/reader/records.h"

#include "core/base/code_points.h"
#include "core/table/csv_writer.h"

#include <algorithm>
#include <cmath>

namespace blockfit::reader {
namespace {

bool isLineEnd(char c) {
    return c == '\n' || c == '\r';
}

std::uint32_t countLineEnds(std::string_view text) {
    std::uint32_t count = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
        if (text[i] == '\n' || (text[i] == '\r' && text.substr(i + 1, 1) != "\n")) ++count;
    return count;
}

/// Whether quoted text of several lines is really rows of numbers between two stray quotes, such as ditto marks.
bool holdsRows(std::string_view text, char delimiter) {
    int numbers = 0;
    for (std::size_t i = 0; i + 1 < text.size(); ++i) {
        const bool parts = text[i] == delimiter || (delimiter == ' ' && text[i] == '\t');
        const bool beforeNumber = isAsciiDigit(text[i + 1]) || text[i + 1] == '-';
        const bool afterNumber = i > 0 && isAsciiDigit(text[i - 1]);
        if (parts && (beforeNumber || afterNumber)) ++numbers;
    }
    return numbers >= 2;
}

}  // namespace

std::string Field::text() const {
    if (!quoted) return std::string(raw);
    std::string plain;
    for (std::size_t i = 0; i < raw.size(); ++i) {
        if ((raw[i] == '"' || raw[i] == '\\') && raw.substr(i + 1, 1) == "\"") ++i;
        plain += raw[i];
    }
    return plain;
}

bool Record::blank() const {
    if (std::ranges::all_of(fields, [](const Field& field) { return field.raw.empty(); })) return true;
    return text.find_first_not_of("-=_+|: \t") == std::string_view::npos &&
           (text.find("---") != std::string_view::npos || text.find("===") != std::string_view::npos);
}

bool Record::hasFreeText(std::size_t column, std::size_t width) const {
    return fields.size() > width && (column + 1 == width || readCell(fields[column + 1].raw).kind == Cell::Text);
}

void Record::joinFreeText(std::size_t column, std::size_t width) {
    if (!hasFreeText(column, width)) return;
    const auto first = fields.begin() + static_cast<std::ptrdiff_t>(column);
    const auto last = first + static_cast<std::ptrdiff_t>(fields.size() - width);
    *first = {{first->raw.data(), last->raw.data() + last->raw.size()}};
    fields.erase(first + 1, last + 1);
}

bool RecordScanner::endsField(std::size_t at) const {
    if (at >= m_text.size()) return true;
    const char c = m_text[at];
    return c == m_delimiter || isLineEnd(c) || (c == '\t' && m_delimiter == ' ');
}

std::size_t RecordScanner::afterPadding(std::size_t at) const {
    while (at < m_text.size() && (m_text[at] == ' ' || (m_text[at] == '\t' && m_delimiter != '\t'))) ++at;
    return at;
}

bool RecordScanner::takeQuoted(Record& record) {
    std::size_t close = m_at;
    for (;;) {
        close = m_text.find('"', close + 1);
        if (close == std::string_view::npos) return false;
        const bool doubled = m_text.substr(close + 1, 1) == "\"";
        if (!doubled && (endsField(close + 1) || endsField(afterPadding(close + 1)))) break;
        if (m_text[close - 1] == '\\' && (!doubled || endsField(close + 2))) continue;
        if (!doubled) return false;
        ++close;
    }
    const std::string_view inside = m_text.substr(m_at + 1, close - m_at - 1);
    const std::uint32_t lineEnds = countLineEnds(inside);
    if (lineEnds > 0 && (record.commented || holdsRows(inside, m_delimiter))) return false;
    m_line += lineEnds;
    m_at = m_delimiter == ' ' ? close + 1 : afterPadding(close + 1);
    record.fields.push_back({trimmedText(inside), true});
    return true;
}

bool RecordScanner::next(Record& record) {
    if (m_at >= m_text.size()) return false;
    const std::size_t start = m_at;
    record.fields.clear();
    record.line = m_line;
    const std::string_view lead = m_text.substr(afterPadding(m_at), 3);
    record.commented = !lead.empty() && lead[0] != m_delimiter &&
                       (lead[0] == '#' || lead[0] == '%' || lead[0] == '!' || lead[0] == ';' ||
                        lead.starts_with("//") || lead == "```");
    for (;;) {
        m_at = afterPadding(m_at);
        if (m_delimiter == ' ' && !record.fields.empty()) {
            if (!record.commented && m_text.substr(m_at, 2) == "# ")
                m_at = std::min(m_text.find_first_of("\r\n", m_at), m_text.size());
            if (endsField(m_at)) break;
        }
        if (m_at >= m_text.size() || m_text[m_at] != '"' || !takeQuoted(record)) {
            std::size_t end = m_at;
            while (!endsField(end)) ++end;
            record.fields.emplace_back().raw = trimmedText(m_text.substr(m_at, end - m_at));
            m_at = end;
        }
        if (record.fields.size() > m_mostFields + 1) record.fields.pop_back();
        if (m_at >= m_text.size() || isLineEnd(m_text[m_at])) break;
        ++m_at;
    }
    record.text = m_text.substr(start, m_at - start);
    const std::string_view first = record.fields[0].raw;
    if (record.commented && first.size() > 2 && first.find_first_not_of("#-") != std::string_view::npos &&
        readCell(first).kind == Cell::Missing)
        record.commented = false;  // #N/A
    m_at = std::min(m_at + (m_text.substr(m_at, 2) == "\r\n" ? 2 : 1), m_text.size());
    ++m_line;
    return true;
}

std::string quotedField(std::string_view text) {
    std::string field = inDoubledQuotes(text);
    std::ranges::replace_if(field, isLineEnd, ' ');
    return field;
}

std::string_view afterLines(std::string_view text, std::size_t lines) {
    for (; lines > 0 && !text.empty(); --lines) {
        const std::size_t end = std::min(text.find_first_of("\r\n"), text.size() - 1);
        text.remove_prefix(end + (text.substr(end, 2) == "\r\n" ? 2 : 1));
    }
    return text;
}

FieldReader::FieldReader(const ReadOptions& options, bool workbook)
    : m_decimalMark(options.decimalMark), m_workbook(workbook) {
    for (const std::string& spelling : options.missing) {
        m_missingTexts.emplace_back(trimmedText(spelling));
        const Cell cell = readCell(m_missingTexts.back());
        if (cell.kind == Cell::Number) m_missingNumbers.push_back(cell.value);
    }
}

Cell FieldReader::read(const Field& field) const {
    Cell cell = readCell(field.raw);
    if (m_workbook && !field.quoted) cell.decimalMark = cell.doubtfulMark = 0;
    if (m_decimalMark) {
        if (cell.decimalMark != 0 && cell.decimalMark != *m_decimalMark) cell = {Cell::Text};
        if (cell.doubtfulMark != 0 && cell.doubtfulMark != *m_decimalMark) cell.value = std::round(1000 * cell.value);
        cell.doubtfulMark = 0;
    }
    if (m_missingTexts.empty()) return cell;
    const bool missing = std::ranges::count(m_missingTexts, field.raw) > 0 ||
                         (cell.kind == Cell::Number && std::ranges::count(m_missingNumbers, cell.value) > 0);
    return missing ? Cell{} : cell;
}

}  // namespace blockfit::reader
