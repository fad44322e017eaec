#pragma once

#include "core/table/table_reader.h"

namespace blockfit::reader {

/// These throw the InputError that names the limit, if it is passed.
void checkRowCount(std::size_t rows, const TableLimits& limits);
void checkCellCount(std::size_t cells, const TableLimits& limits);

/// Refuses a table that is too large by counting its lines, which is far quicker than reading them and takes no
/// memory. It counts only the lines that look like whole rows.
class SizeCheck {
public:
    /// `linesAbove` come before the first row.
    SizeCheck(std::size_t width, std::size_t linesAbove, const TableLimits& limits)
        : m_width(width), m_linesAbove(linesAbove), m_limits(limits) {}

    /// The next piece of the text, cut anywhere. Throws InputError.
    void add(std::string_view text);

private:
    std::size_t m_width;
    std::size_t m_linesAbove;
    const TableLimits& m_limits;
    std::size_t m_rows = 0;
    bool m_inQuotes = false;
    std::size_t m_length = 0;  ///< Of the row so far.
    bool m_comment = false;
    bool m_hasDigit = false;
};

}  // namespace blockfit::reader
