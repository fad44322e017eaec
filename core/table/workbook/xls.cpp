#include "core/table/workbook/biff.h"
#include "core/table/workbook/formats.h"
#include "core/table/workbook/rich_text.h"

#include <unicode/unistr.h>

#include <algorithm>
#include <bit>
#include <deque>
#include <set>
#include <utility>

namespace blockfit::reader {
namespace {

/// A number packed into 30 bits.
double rkNumber(std::uint64_t packed) {
    const double value = (packed & 2) != 0 ? static_cast<std::int32_t>(packed) >> 2
                                           : std::bit_cast<double>((packed & ~std::uint64_t{3}) << 32);
    return (packed & 1) != 0 ? value / 100 : value;
}

std::string truthOrError(std::uint64_t value, bool error) {
    static const std::map<std::uint64_t, std::string> errors = {{0x00, "#NULL!"}, {0x07, "#DIV/0!"}, {0x0F, "#VALUE!"},
                                                                {0x17, "#REF!"},  {0x1D, "#NAME?"},  {0x24, "#NUM!"}};
    if (!error) return value == 0 ? "FALSE" : "TRUE";
    return errors.contains(value) ? errors.at(value) : "#N/A";
}

std::string utf8Of(const icu::UnicodeString& text) {
    std::string bytes;
    return text.toUTF8String(bytes);
}

/// What the cells of all sheets refer to.
struct XlsShared {
    bool unicode = true;  ///< From Excel 97 on. Before that, text is in a code page.
    std::string codePage = "windows-1252";
    std::vector<Baseline> fonts;
    std::vector<std::string> strings;
    CellStyles styles;
    DateSystem dates = DateSystem::Excel1900;
    bool calculated = false;  ///< It names the version of Excel that calculated it.

    /// Text whose length comes first, in so many bytes.
    std::string takeText(BiffRecord& record, int lengthBytes) const {
        const std::size_t length = record.take(lengthBytes);
        if (!unicode) return utf8Of({record.takeBytes(length).c_str(), codePage.c_str()});
        if (length == 0 && record.left() == 0) return {};
        const std::uint64_t flags = record.take(1);
        const std::size_t runs = (flags & 0x08) != 0 ? record.take(2) : 0;
        const std::size_t phoneticBytes = (flags & 0x04) != 0 ? record.take(4) : 0;
        const std::u16string units = record.takeCharacters(length, (flags & 0x01) != 0);
        RichText text;
        Baseline baseline = Baseline::Normal;
        for (std::size_t run = 0, start = 0; run <= runs; ++run) {
            const std::size_t end = run < runs ? std::clamp<std::size_t>(record.take(2), start, length) : length;
            text.append(utf8Of({units.data() + start, static_cast<int>(end - start)}), baseline);
            start = end;
            const std::size_t font = run < runs ? record.take(2) : 0;
            baseline = font < fonts.size() ? fonts[font] : Baseline::Normal;
        }
        record.skip(phoneticBytes);
        return text.take();
    }
};

/// Gathers a sheet's cells, which may come in any order.
class XlsSheet {
public:
    XlsSheet(const XlsShared& shared, const TableLimits& limits) : m_shared(shared), m_writer(limits, shared.dates) {}

    void add(BiffRecord& record) {
        switch (record.type()) {
        case BiffType::Number: startCell(record).setNumber(std::bit_cast<double>(record.take(8))); break;
        case BiffType::Rk: startCell(record).setNumber(rkNumber(record.take(4))); break;
        case BiffType::MulRk: addNumbers(record); break;
        case BiffType::Formula: addFormula(record); break;
        case BiffType::LabelSst: addSharedText(record); break;
        case BiffType::Label:
        case BiffType::RString:
            startCell(record);
            setText(m_shared.takeText(record, 2));
            break;
        case BiffType::String:  // the result of the formula before it
            if (!m_cells.empty()) setText(m_shared.takeText(record, 2));
            break;
        case BiffType::BoolErr: {
            startCell(record);
            const std::uint64_t value = record.take(1);
            setText(truthOrError(value, record.take(1) != 0));
            break;
        }
        case BiffType::Row: {
            const std::size_t row = record.take(2) + 1;
            record.skip(10);
            if ((record.take(2) & 0x20) != 0) m_hiddenRows.insert(row);
            break;
        }
        case BiffType::ColInfo: {
            const std::size_t first = record.take(2) + 1;
            const std::size_t last = record.take(2) + 1;
            const std::size_t width = record.take(2);
            record.skip(2);
            if ((record.take(2) & 0x01) != 0 || width == 0) m_writer.hideColumns(first, last);
            break;
        }
        default: break;
        }
    }

    SheetText finish() {
        const auto place = [](const XlsCell& cell) { return std::pair(cell.row, cell.column); };
        std::ranges::stable_sort(m_cells, {}, place);
        std::size_t row = 0;
        for (std::size_t i = 0; i < m_cells.size(); ++i) {
            const XlsCell& cell = m_cells[i];
            if (i + 1 < m_cells.size() && place(m_cells[i + 1]) == place(cell)) continue;  // the later one counts
            if (std::exchange(row, cell.row) != cell.row) m_writer.startRow(row, m_hiddenRows.contains(row));
            const NumberFormat format = m_shared.styles[cell.style];
            switch (cell.kind) {
            case XlsCell::Text: m_writer.addText(cell.column, cell.text); break;
            case XlsCell::Number: m_writer.addNumber(cell.column, cell.number, format); break;
            case XlsCell::Result: m_writer.addResult(cell.column, cell.number, format, cell.recalculationAsked); break;
            case XlsCell::EmptyResult:
                // Python's xlwt, which cannot calculate, gives every formula this result.
                if (!m_shared.calculated && !m_calculatedColumns.contains(cell.column))
                    m_writer.addFormulaWithoutResult(cell.column);
                break;
            }
        }
        return m_writer.finish();
    }

private:
    struct XlsCell {
        enum Kind : std::uint8_t { Text, Number, Result, EmptyResult };
        std::uint32_t row = 0;
        std::uint32_t column = 0;
        std::uint16_t style = 0;
        Kind kind = Text;
        bool recalculationAsked = false;
        double number = 0;
        std::string_view text;

        void setNumber(double value, Kind as = Number) {
            number = value;
            kind = as;
        }
    };

    XlsCell& startCell(BiffRecord& record) {
        XlsCell& cell = m_cells.emplace_back();
        cell.row = record.take(2) + 1;
        cell.column = record.take(2) + 1;
        cell.style = record.take(2);
        return cell;
    }

    void setText(std::string text) {
        m_cells.back().text = m_texts.emplace_back(std::move(text));
        m_cells.back().kind = XlsCell::Text;
    }

    void addSharedText(BiffRecord& record) {
        XlsCell& cell = startCell(record);
        const std::size_t index = record.take(4);
        if (index >= m_shared.strings.size()) refuseDamagedWorkbook("a cell refers to text that is missing");
        cell.text = m_shared.strings[index];
    }

    void addNumbers(BiffRecord& record) {
        constexpr std::size_t cellBytes = 6;
        XlsCell cell = startCell(record);
        m_cells.back().setNumber(rkNumber(record.take(4)));
        while (record.left() >= cellBytes) {
            ++cell.column;
            cell.style = record.take(2);
            cell.setNumber(rkNumber(record.take(4)));
            m_cells.push_back(cell);
        }
    }

    void addFormula(BiffRecord& record) {
        XlsCell& cell = startCell(record);
        const std::uint64_t result = record.take(8);
        const std::uint64_t type = result & 0xFF;
        cell.recalculationAsked = (record.take(2) & 0x02) != 0;
        if (result >> 48 != 0xFFFF)
            cell.setNumber(std::bit_cast<double>(result), XlsCell::Result);
        else if (type == 3)
            cell.kind = XlsCell::EmptyResult;
        else if (type != 0)
            setText(truthOrError(result >> 16 & 0xFF, type == 2));
        if (cell.kind != XlsCell::EmptyResult) m_calculatedColumns.insert(cell.column);
    }

    const XlsShared& m_shared;
    SheetWriter m_writer;
    std::vector<XlsCell> m_cells;
    std::deque<std::string> m_texts;  ///< Those that are not shared.
    std::set<std::size_t> m_hiddenRows;
    std::set<std::size_t> m_calculatedColumns;
};

class XlsWorkbook : public Workbook {
public:
    XlsWorkbook(std::string_view bytes, const ReadProgress& progress) : m_stream(biffStream(bytes)) {
        constexpr std::uint64_t excel97 = 0x0600;
        std::size_t offset = 0;
        m_shared.unicode = startOfPart(offset).take(2) >= excel97;
        readPart(0, progress, [this](BiffRecord& record) { addShared(record); });
    }

private:
    BiffRecord startOfPart(std::size_t& offset) const {
        const BiffRecord record(m_stream, offset);
        if (record.type() != BiffType::Bof) refuseDamagedWorkbook("a sheet is not where it should be");
        return record;
    }

    /// Without the records of the charts inside it.
    void readPart(std::size_t offset, const ReadProgress& progress, const std::function<void(BiffRecord&)>& read) {
        startOfPart(offset);
        for (std::size_t depth = 1, nextReport = 0; depth > 0;) {
            if (offset >= nextReport) {
                progress.report(static_cast<double>(offset) / static_cast<double>(m_stream.size()));
                nextReport = offset + progressStep;
            }
            BiffRecord record(m_stream, offset);
            if (record.type() == BiffType::Bof)
                ++depth;
            else if (record.type() == BiffType::Eof)
                --depth;
            else if (depth == 1)
                read(record);
        }
    }

    void addShared(BiffRecord& record) {
        switch (record.type()) {
        case BiffType::FilePass: refuseLockedWorkbook();
        case BiffType::RecalcId: m_shared.calculated = true; break;
        case BiffType::Date1904:
            if (record.take(2) != 0) m_shared.dates = DateSystem::Excel1904;
            break;
        case BiffType::CodePage: {
            const std::uint64_t page = record.take(2);
            if (page == 10'000 || page == 0x8000) m_shared.codePage = "macintosh";
            if (page > 400 && page < 1400 && page != 1200) m_shared.codePage = "cp" + std::to_string(page);
            break;
        }
        case BiffType::Font: {
            record.skip(8);
            const std::uint64_t script = record.take(2);
            if (m_shared.fonts.size() == 4) m_shared.fonts.emplace_back();  // no font has this number
            m_shared.fonts.push_back(script == 1   ? Baseline::Raised
                                     : script == 2 ? Baseline::Lowered
                                                   : Baseline::Normal);
            break;
        }
        case BiffType::Format: {
            const std::size_t id = record.take(2);
            m_shared.styles.defineFormat(id, m_shared.takeText(record, m_shared.unicode ? 2 : 1));
            break;
        }
        case BiffType::Xf:
            record.skip(2);
            m_shared.styles.addStyle(record.take(2));
            break;
        case BiffType::BoundSheet: {
            const std::size_t offset = record.take(4);
            const bool hidden = (record.take(1) & 0x03) != 0;
            if (record.take(1) != 0) break;  // a chart or macros
            addSheet(m_shared.takeText(record, 1), hidden);
            m_sheetOffsets.push_back(offset);
            break;
        }
        case BiffType::Sst:
            record.skip(4);
            for (std::size_t count = record.take(4); count > 0 && record.left() > 0; --count)
                m_shared.strings.push_back(m_shared.takeText(record, 2));
            break;
        default: break;
        }
    }

    SheetText readSheet(std::size_t index, const ReadProgress& progress) override {
        XlsSheet sheet(m_shared, progress.limits());
        readPart(m_sheetOffsets[index], progress, [&sheet](BiffRecord& record) { sheet.add(record); });
        return sheet.finish();
    }

    std::string m_stream;
    XlsShared m_shared;
    std::vector<std::size_t> m_sheetOffsets;
};

}  // namespace

std::unique_ptr<Workbook> openXls(std::string_view bytes, const ReadProgress& progress) {
    return std::make_unique<XlsWorkbook>(bytes, progress);
}

}  // namespace blockfit::reader
