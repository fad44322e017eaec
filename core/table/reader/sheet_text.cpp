#include "core/base/code_points.h"
#include "core/table/reader/cell.h"
#include "core/table/reader/workbook.h"

#include <fmt/format.h>

#include <charconv>
#include <chrono>
#include <cmath>

namespace blockfit::reader {
namespace {

constexpr double lastSerialDay = 2'958'465;  // the end of the year 9999
constexpr std::size_t lastSheetRow = 1 << 25;

std::string serialDateText(double serial, bool from1904) {
    using namespace std::chrono;
    const long long total = std::llround(serial * 86'400);
    std::string time = fmt::format("{:02}:{:02}:{:02}", total / 3600 % 24, total / 60 % 60, total % 60);
    if (total < 86'400) return time;
    const sys_days epoch = from1904 ? year(1904) / 1 / 1 : year(1899) / 12 / 30;
    const year_month_day day(epoch + days(total / 86'400));
    const std::string date = fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()),
                                         static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
    return total % 86'400 == 0 ? date : date + " " + time;
}

class SheetWriter {
public:
    SheetWriter(const SharedCells& shared, const TableLimits& limits) : m_shared(shared), m_limits(limits) {}

    void start(std::string_view name, const XmlAttributes& attributes) {
        if (name == "c") {
            startCell(attributes);
        } else if (name == "row") {
            const std::size_t row = wholeNumber(attributes["r"], m_row + 1);
            if (row <= m_row || row > lastSheetRow) refuseDamagedWorkbook("its rows are out of order");
            m_sheet.text.append(row - std::max<std::size_t>(m_row, 1), '\n');
            m_row = row;
            m_column = m_written = m_numbers = 0;
            m_hidden = attributes["hidden"] == "1" || attributes["hidden"] == "true";
        } else if (name == "f") {
            m_formula = true;
        } else if (name == "rPh") {
            m_phonetic = true;
        }
    }

    void end(std::string_view name, std::string_view text) {
        if (name == "v" || (name == "t" && !m_phonetic)) m_value += text;
        if (name == "c") endCell();
        if (name == "rPh") m_phonetic = false;
        if (name == "row" && m_numbers > 1) ++m_sheet.numericRows;
        if (name == "row" && m_hidden && m_numbers > 0) ++m_hiddenRows;
    }

    SheetText finish() {
        if (m_hiddenRows > 0)
            m_sheet.warnings.push_back(
                fmt::format("The sheet's hidden or filtered rows were read too: {} in all.", m_hiddenRows));
        if (m_firstUncomputedRow != 0)
            m_sheet.warnings.push_back(
                fmt::format("Some formulas have no stored result, first in row {}. Open the workbook "
                            "in a spreadsheet program and save it again.",
                            m_firstUncomputedRow));
        return std::move(m_sheet);
    }

private:
    void startCell(const XmlAttributes& attributes) {
        std::size_t column = 0;
        for (const char letter : attributes["r"])
            if (isAsciiLetter(letter) && column <= m_limits.columns) column = 26 * column + (letter & 0x1F);
        if (column == 0) column = m_column + 1;
        if (column <= m_column || m_row == 0) refuseDamagedWorkbook("its cells are out of order");
        m_column = column;
        m_type = attributes["t"];
        const std::size_t style = wholeNumber(attributes["s"], 0);
        m_date = style < m_shared.dateStyles.size() && m_shared.dateStyles[style];
        m_formula = false;
        m_value.clear();
    }

    void endCell() {
        if (m_value.empty() && m_formula && m_type != "str" && m_firstUncomputedRow == 0) m_firstUncomputedRow = m_row;
        if (m_value.empty() || m_column <= m_written) return;
        if (m_column > m_limits.columns)
            throw InputError(fmt::format("Row {} has too many columns. The limit is {}.", m_row, m_limits.columns));
        m_sheet.text.append(m_column - std::max<std::size_t>(m_written, 1), ',');
        m_written = m_column;
        m_sheet.width = std::max(m_sheet.width, m_column);
        if (m_type == "s") {
            const std::size_t index = wholeNumber(m_value, m_shared.strings.size());
            if (index >= m_shared.strings.size()) refuseDamagedWorkbook("a cell refers to text that is missing");
            writeText(m_shared.strings[index]);
        } else if (m_type == "b") {
            writeText(m_value == "0" ? "FALSE" : "TRUE");
        } else if (m_type.empty() || m_type == "n") {
            writeNumber();
        } else {
            writeText(m_value);
        }
        if (m_sheet.text.size() > m_limits.unpackedBytes) refuseLargeWorkbook(m_limits);
    }

    void writeNumber() {
        double value = 0;
        const char* last = m_value.data() + m_value.size();
        const auto [stop, error] = std::from_chars(m_value.data(), last, value);
        if (error != std::errc() || stop != last) return writeText(m_value);
        if (m_date && value >= 0 && value <= lastSerialDay)
            return writeText(serialDateText(value, m_shared.datesFrom1904));
        char shortest[32];  // a workbook stores 0.1 as 0.10000000000000001
        m_sheet.text.append(shortest, std::to_chars(shortest, std::end(shortest), value).ptr);
        ++m_numbers;
    }

    void writeText(std::string_view text) {
        if (readCell(trimmedText(text)).kind == Cell::Number) ++m_numbers;
        m_sheet.text += '"';
        for (std::size_t i = 0; i < text.size(); ++i) {
            if (text.substr(i, 7) == "_x000D_") {
                i += 6;
                continue;
            }
            if (text[i] == '"') m_sheet.text += '"';
            m_sheet.text += text[i] == '\n' || text[i] == '\r' ? ' ' : text[i];
        }
        m_sheet.text += '"';
    }

    const SharedCells& m_shared;
    const TableLimits& m_limits;
    SheetText m_sheet;
    std::size_t m_row = 0;  ///< Rows and columns count from 1.
    std::size_t m_column = 0;
    std::size_t m_written = 0;  ///< The last column of this row that is in the text.
    std::size_t m_numbers = 0;
    std::size_t m_hiddenRows = 0;
    std::size_t m_firstUncomputedRow = 0;
    std::string m_type;
    std::string m_value;
    bool m_date = false;
    bool m_formula = false;
    bool m_phonetic = false;
    bool m_hidden = false;
};

}  // namespace

SheetText sheetText(Archive& archive, const std::string& part, const SharedCells& shared,
                    const ReadProgress& progress) {
    SheetWriter writer(shared, progress.limits());
    archive.parse(
        part,
        {[&writer](std::string_view name, const XmlAttributes& attributes) { writer.start(name, attributes); },
         [&writer](std::string_view name, std::string_view text) { writer.end(name, text); }},
        progress);
    return writer.finish();
}

}  // namespace blockfit::reader
