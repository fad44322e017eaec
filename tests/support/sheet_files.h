#pragma once

#include "tests/support/workbook_parts.h"

#include <fmt/format.h>

#include <bit>
#include <optional>

// One sheet, written as each kind of file.

namespace blockfit::testing {

struct TestCell {
    std::string shown;             ///< Empty for a gap.
    std::optional<double> stored;  ///< Nothing for text.
    std::size_t format = 0;        ///< Of testFormats.
    std::string odsValue;          ///< Its attributes in an .ods file, unless it is text or a float.
};
using TestGrid = std::vector<std::vector<TestCell>>;

struct TestFormat {
    const char* code;
    const char* odsKind;
    const char* odsRest;
};
inline constexpr TestFormat testFormats[] = {
    {"General", "number", "><number/>"},
    {"0.00%", "percentage", "><number/><text>%</text>"},
    {"0\\%", "number", "><number/><text>%</text>"},
    {"[h]", "time", " truncate-on-overflow='false'><hours/>"},
    {"[Red][mm]", "time", " truncate-on-overflow='false'><minutes/>"},
    {"[hh]:mm:ss", "time", " truncate-on-overflow='false'><hours/><text>:</text><minutes/><text>:</text><seconds/>"},
    {"yyyy-mm-dd hh:mm:ss.0", "date", "><year/><month/><day/><hours/><minutes/><seconds decimal-places='1'/>"}};

inline std::string csvFile(const TestGrid& grid) {
    std::string text;
    for (const auto& row : grid) {
        for (const TestCell& cell : row)
            text += (cell.shown.find(',') == std::string::npos ? cell.shown : '"' + cell.shown + '"') + ",";
        text.back() = '\n';
    }
    return text;
}

inline std::string xlsxFile(const TestGrid& grid) {
    std::string rows;
    for (const auto& row : grid) {
        rows += "<row>";
        for (const TestCell& cell : row)
            rows += cell.stored ? fmt::format("<c s='{}'><v>{:.17g}</v></c>", cell.format, *cell.stored)
                                : "<c t='inlineStr'><is><t>" + cell.shown + "</t></is></c>";
        rows += "</row>";
    }
    std::string codes;
    std::string styles;
    for (std::size_t i = 0; i < std::size(testFormats); ++i) {
        codes += fmt::format("<numFmt numFmtId='{}' formatCode='{}'/>", 164 + i, testFormats[i].code);
        styles += fmt::format("<xf numFmtId='{}'/>", 164 + i);
    }
    ZipParts parts = workbookParts({{"Data", rows}});
    parts["xl/styles.xml"] =
        "<styleSheet><numFmts>" + codes + "</numFmts><cellXfs>" + styles + "</cellXfs></styleSheet>";
    return zipBytes(parts);
}

/// `table` is the XML inside the sheet's element.
inline std::string odsFile(const std::string& table) {
    std::string styles;
    for (std::size_t i = 0; i < std::size(testFormats); ++i)
        styles += fmt::format("<{1}-style name='N{0}'{2}</{1}-style><style name='ce{0}' data-style-name='N{0}'/>", i,
                              testFormats[i].odsKind, testFormats[i].odsRest);
    return zipBytes({{"content.xml", "<document>" + styles + "<spreadsheet><table name='Data'>" + table +
                                         "</table></spreadsheet></document>"}});
}

inline std::string odsFile(const TestGrid& grid) {
    std::string rows;
    for (const auto& row : grid) {
        rows += "<table-row>";
        for (const TestCell& cell : row) {
            const std::string value = !cell.odsValue.empty() ? cell.odsValue
                                      : cell.stored ? fmt::format("value-type='float' value='{}'", *cell.stored)
                                                    : "value-type='string'";
            rows +=
                fmt::format("<table-cell style-name='ce{}' {}><p>{}</p></table-cell>", cell.format, value, cell.shown);
        }
        rows += "</table-row>";
    }
    return odsFile(rows);
}

inline std::string littleEndian(std::uint64_t value, int bytes) {
    std::string text;
    for (int i = 0; i < bytes; ++i, value >>= 8) text += static_cast<char>(value);
    return text;
}

inline std::string biffRecord(int type, const std::string& body) {
    return littleEndian(type, 2) + littleEndian(body.size(), 2) + body;
}

/// A compound file of one stream, of at most 63 KiB.
inline std::string compoundFile(const std::string& name, std::string stream) {
    constexpr std::size_t sector = 512;
    constexpr std::uint32_t none = 0xFFFFFFFF;
    constexpr std::uint32_t last = 0xFFFFFFFE;
    const auto n = littleEndian;
    const std::size_t sectors = std::max<std::size_t>(8, stream.size() / sector + 1);
    stream.resize(sectors * sector);
    std::string header = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1" + n(0, 16) + n(0x3E, 2) + n(3, 2) + n(0xFFFE, 2) + n(9, 2) +
                         n(6, 12) + n(1, 4) + n(1, 8) + n(4096, 4) + n(last, 8) + n(last, 8) + n(0, 4);
    header.resize(sector, '\xFF');
    std::string chain = n(0xFFFFFFFD, 4) + n(last, 4);
    for (std::size_t i = 1; i <= sectors; ++i) chain += n(i < sectors ? 2 + i : last, 4);
    chain.resize(sector, '\xFF');
    const auto entry = [&](const std::string& title, int type, std::uint32_t child, std::uint32_t start, auto size) {
        std::string wide;
        for (const char c : title) wide += n(c, 2);
        wide.resize(64);
        return wide + n(2 * title.size() + 2, 2) + n(type, 1) + n(1, 1) + n(none, 4) + n(none, 4) + n(child, 40) +
               n(start, 4) + n(size, 8);
    };
    std::string directory = entry("Root Entry", 5, 1, last, 0) + entry(name, 2, none, 2, stream.size());
    directory.resize(sector);
    return header + chain + directory + stream;
}

/// As Excel 97 writes it, or else Excel 95. Text is in Latin-1.
inline std::string xlsFile(const TestGrid& grid, bool excel97 = true) {
    const auto n = littleEndian;
    const auto text = [&](const std::string& letters, int lengthBytes) {
        return n(letters.size(), lengthBytes) + n(0, excel97 ? 1 : 0) + letters;
    };
    const std::string start = biffRecord(0x0809, n(excel97 ? 0x0600 : 0x0500, 8));
    const std::string end = biffRecord(0x000A, "");
    std::string shared = start;
    for (std::size_t i = 0; i < std::size(testFormats); ++i)
        shared += biffRecord(0x041E, n(164 + i, 2) + text(testFormats[i].code, excel97 ? 2 : 1)) +
                  biffRecord(0x00E0, n(0, 2) + n(164 + i, 14));
    const auto listing = [&](std::size_t offset) { return biffRecord(0x0085, n(offset, 6) + text("Data", 1)) + end; };
    std::string cells;
    for (std::size_t row = grid.size(); row-- > 0;)
        for (std::size_t column = 0; column < grid[row].size(); ++column) {
            const TestCell& cell = grid[row][column];
            const std::string place = n(row, 2) + n(column, 2) + n(cell.format, 2);
            cells += cell.stored ? biffRecord(0x0203, place + n(std::bit_cast<std::uint64_t>(*cell.stored), 8))
                                 : biffRecord(0x0204, place + text(cell.shown, 2));
        }
    return compoundFile(excel97 ? "Workbook" : "Book",
                        shared + listing(shared.size() + listing(0).size()) + start + cells + end);
}

}  // namespace blockfit::testing
