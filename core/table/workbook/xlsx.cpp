#include "core/base/code_points.h"
#include "core/table/workbook/formats.h"
#include "core/table/workbook/rich_text.h"

#include <unicode/unistr.h>

#include <charconv>

namespace blockfit::reader {
namespace {

struct PartLink {
    std::string type;
    std::string part;
};

/// The parts that `part` refers to, by their ids. The empty name stands for the whole package.
std::map<std::string, PartLink, std::less<>> linksOf(ZipArchive& archive, const std::string& part,
                                                     const ReadProgress& progress) {
    const std::string folder = part.substr(0, part.rfind('/') + 1);
    const std::string list = folder + "_rels/" + part.substr(folder.size()) + ".rels";
    std::map<std::string, PartLink, std::less<>> links;
    if (!archive.has(list)) return links;
    const auto onStart = [&](std::string_view name, const XmlAttributes& attributes) {
        if (name != "Relationship") return;
        const std::string_view type = attributes["Type"];
        const std::string target(attributes["Target"]);
        const std::filesystem::path path(target.starts_with('/') ? target.substr(1) : folder + target);
        links[std::string(attributes["Id"])] = {std::string(type.substr(type.rfind('/') + 1)),
                                                path.lexically_normal().generic_string()};
    };
    archive.parse(list, {onStart}, progress);
    return links;
}

/// _x000B_ stands for a UTF-16 unit that XML cannot hold, and _x005F_ for an underscore that would start an escape.
std::string withoutEscapes(std::string_view text) {
    constexpr std::size_t length = 7;
    if (text.find("_x") == std::string_view::npos) return std::string(text);
    icu::UnicodeString decoded;
    std::size_t done = 0;
    for (std::size_t at = 0; at + length <= text.size(); ++at) {
        const char* end = &text[at + length - 1];
        std::uint16_t unit = 0;
        if (at < done || text.substr(at, 2) != "_x" || *end != '_') continue;
        if (std::from_chars(&text[at + 2], end, unit, 16).ptr != end) continue;
        decoded.append(icu::UnicodeString::fromUTF8(text.substr(done, at - done))).append(static_cast<char16_t>(unit));
        done = at + length;
    }
    std::string result;
    return decoded.append(icu::UnicodeString::fromUTF8(text.substr(done))).toUTF8String(result);
}

/// The elements inside a shared or an inline string.
class XlsxString {
public:
    void start(std::string_view name, const XmlAttributes& attributes) {
        if (name == "rPh") m_phonetic = true;
        if (name == "vertAlign" && attributes["val"] == "superscript") m_baseline = Baseline::Raised;
        if (name == "vertAlign" && attributes["val"] == "subscript") m_baseline = Baseline::Lowered;
    }
    void end(std::string_view name, std::string_view text) {
        if (name == "t" && !m_phonetic) m_text.append(withoutEscapes(text), m_baseline);
        if (name == "r") m_baseline = Baseline::Normal;
        if (name == "rPh") m_phonetic = false;
    }
    [[nodiscard]] std::string take() { return m_text.take(); }

private:
    RichText m_text;
    Baseline m_baseline = Baseline::Normal;
    bool m_phonetic = false;
};

/// What the cells of all sheets refer to.
struct XlsxShared {
    std::vector<std::string> strings;
    CellStyles styles;
    DateSystem dates = DateSystem::Excel1900;
    bool recalculationAsked = false;
};

class XlsxSheet {
public:
    XlsxSheet(const XlsxShared& shared, const TableLimits& limits)
        : m_shared(shared), m_mostColumns(limits.columns), m_writer(limits, shared.dates) {}

    void start(std::string_view name, const XmlAttributes& attributes) {
        if (name == "c") {
            startCell(attributes);
        } else if (name == "row") {
            m_row = wholeNumber(attributes["r"], m_row + 1);
            m_column = 0;
            m_writer.startRow(m_row, attributes.isTrue("hidden"));
        } else if (name == "f") {
            m_formula = true;
        } else if (name == "col" && (attributes.isTrue("hidden") || storedNumber(attributes["width"]) == 0.0)) {
            m_writer.hideColumns(wholeNumber(attributes["min"], 1), wholeNumber(attributes["max"], 0));
        } else {
            m_inline.start(name, attributes);
        }
    }

    void end(std::string_view name, std::string_view text) {
        if (name == "v")
            m_value = text;
        else if (name == "c")
            endCell();
        else if (name == "is")
            m_value = m_inline.take();
        else
            m_inline.end(name, text);
    }

    SheetText finish() { return m_writer.finish(); }

private:
    void startCell(const XmlAttributes& attributes) {
        std::size_t column = 0;
        for (const char letter : attributes["r"])
            if (isAsciiLetter(letter) && column <= m_mostColumns) column = 26 * column + (letter & 0x1F);
        m_column = column == 0 ? m_column + 1 : column;
        m_type = attributes["t"];
        m_format = m_shared.styles[wholeNumber(attributes["s"], 0)];
        m_formula = false;
        m_value.clear();
    }

    void endCell() {
        if (m_value.empty()) {
            if (m_formula && m_type != "str") m_writer.addFormulaWithoutResult(m_column);
        } else if (m_type == "s") {
            const std::size_t index = wholeNumber(m_value, m_shared.strings.size());
            if (index >= m_shared.strings.size()) refuseDamagedWorkbook("a cell refers to text that is missing");
            m_writer.addText(m_column, m_shared.strings[index]);
        } else if (m_type == "b") {
            m_writer.addText(m_column, m_value == "0" ? "FALSE" : "TRUE");
        } else if (const auto number = m_type.empty() || m_type == "n" ? storedNumber(m_value) : std::nullopt) {
            if (m_formula)
                m_writer.addResult(m_column, *number, m_format, m_shared.recalculationAsked);
            else
                m_writer.addNumber(m_column, *number, m_format);
        } else {
            m_writer.addText(m_column, m_type == "str" ? withoutEscapes(m_value) : m_value);
        }
    }

    const XlsxShared& m_shared;
    std::size_t m_mostColumns;
    SheetWriter m_writer;
    std::size_t m_row = 0;
    std::size_t m_column = 0;
    std::string m_type;
    std::string m_value;
    XlsxString m_inline;
    NumberFormat m_format;
    bool m_formula = false;
};

class XlsxWorkbook : public Workbook {
public:
    XlsxWorkbook(ZipArchive archive, const ReadProgress& progress) : m_archive(std::move(archive)) {
        std::string main = "xl/workbook.xml";
        for (const auto& [id, link] : linksOf(m_archive, "", progress))
            if (link.type == "officeDocument") main = link.part;
        if (main.ends_with(".bin"))
            throw InputError("This is an .xlsb file, which cannot be read. Save it as .xlsx or CSV.");
        if (!m_archive.has(main)) throw InputError("This is a zip archive, but no workbook. Unpack it first.");

        const auto links = linksOf(m_archive, main, progress);
        for (const auto& [id, link] : links) {
            if (link.type == "sharedStrings" && m_archive.has(link.part)) m_stringsPart = link.part;
            if (link.type == "styles" && m_archive.has(link.part)) m_stylesPart = link.part;
        }
        const auto onStart = [&](std::string_view name, const XmlAttributes& attributes) {
            if (name == "workbookPr" && attributes.isTrue("date1904")) m_shared.dates = DateSystem::Excel1904;
            // The second is how such a writer marks manual calculation.
            if (name == "calcPr")
                m_shared.recalculationAsked = attributes.isTrue("fullCalcOnLoad") || attributes["calcOnSave"] == "0";
            const auto link = name == "sheet" ? links.find(attributes["id"]) : links.end();
            if (link == links.end() || link->second.type != "worksheet") return;
            addSheet(withoutEscapes(attributes["name"]), attributes["state"].ends_with("idden"));
            m_sheetParts.push_back(link->second.part);
        };
        m_archive.parse(main, {onStart}, progress);
    }

private:
    void prepare(const ReadProgress& progress) override {
        if (!m_stylesPart.empty()) readStyles(progress.part(0, 0));
        if (!m_stringsPart.empty()) readStrings(progress);
    }

    void readStyles(const ReadProgress& progress) {
        bool inCellStyles = false;
        const auto onStart = [&](std::string_view name, const XmlAttributes& attributes) {
            const std::size_t id = wholeNumber(attributes["numFmtId"], 0);
            if (name == "numFmt") m_shared.styles.defineFormat(id, attributes["formatCode"]);
            if (name == "cellXfs") inCellStyles = true;
            if (name == "xf" && inCellStyles) m_shared.styles.addStyle(id);
        };
        const auto onEnd = [&](std::string_view name, std::string_view) {
            inCellStyles = inCellStyles && name != "cellXfs";
        };
        m_archive.parse(m_stylesPart, {onStart, onEnd}, progress);
    }

    void readStrings(const ReadProgress& progress) {
        XlsxString string;
        const auto onStart = [&](std::string_view name, const XmlAttributes& attributes) {
            string.start(name, attributes);
        };
        const auto onEnd = [&](std::string_view name, std::string_view text) {
            string.end(name, text);
            if (name == "si") m_shared.strings.push_back(string.take());
        };
        m_archive.parse(m_stringsPart, {onStart, onEnd}, progress);
    }

    SheetText readSheet(std::size_t index, const ReadProgress& progress) override {
        XlsxSheet sheet(m_shared, progress.limits());
        m_archive.parse(m_sheetParts[index], handlersOf(sheet), progress);
        return sheet.finish();
    }

    ZipArchive m_archive;
    std::vector<std::string> m_sheetParts;
    std::string m_stringsPart;
    std::string m_stylesPart;
    XlsxShared m_shared;
};

}  // namespace

std::unique_ptr<Workbook> openXlsx(ZipArchive archive, const ReadProgress& progress) {
    return std::make_unique<XlsxWorkbook>(std::move(archive), progress);
}

}  // namespace blockfit::reader
