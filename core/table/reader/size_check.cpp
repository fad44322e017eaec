#include "core/table/reader/size_check.h"

#include "core/base/code_points.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit::reader {

void checkRowCount(std::size_t rows, const TableLimits& limits) {
    if (rows > limits.rows) throw InputError(fmt::format("The table has too many rows. The limit is {}.", limits.rows));
}

void checkCellCount(std::size_t cells, const TableLimits& limits) {
    if (cells > limits.cells)
        throw InputError(fmt::format("The table has too many cells. The limit is {}.", limits.cells));
}

void SizeCheck::add(std::string_view text) {
    while (!text.empty()) {
        const std::size_t end = text.find('\n');
        const std::string_view line = text.substr(0, end);
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        if (m_linesAbove > 0) {
            m_linesAbove -= end != std::string_view::npos ? 1 : 0;
            continue;
        }
        if (m_length == 0)
            m_comment = !line.empty() && std::string_view("#%!;/").find(line[0]) != std::string_view::npos;
        m_length += line.size();
        m_hasDigit = m_hasDigit || std::ranges::any_of(line, isAsciiDigit);
        if (line.find('"') != std::string_view::npos && std::ranges::count(line, '"') % 2 != 0)
            m_inQuotes = !m_inQuotes;
        if (end == std::string_view::npos || m_inQuotes) continue;
        if (m_hasDigit && !m_comment && m_length >= m_width) {
            checkRowCount(++m_rows, m_limits);
            checkCellCount(m_rows * m_width, m_limits);
        }
        m_length = 0;
        m_hasDigit = false;
    }
}

}  // namespace blockfit::reader
