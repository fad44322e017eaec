#pragma once

#include "tests/support/zip_bytes.h"

#include <vector>

namespace blockfit::testing {

struct TestSheet {
    std::string name;
    std::string rows;  ///< The XML inside <sheetData>.
    std::string state = "visible";
};

/// The parts of an .xlsx workbook. The shared strings are "x", "y" (in two runs) and "温度" (with a reading).
/// Style 1 is a built-in date, 2 a date of the workbook's own, and 3 a number followed by "days".
inline ZipParts workbookParts(const std::vector<TestSheet>& sheets) {
    const auto link = [](const std::string& id, const std::string& type, const std::string& target) {
        return "<Relationship Id='" + id + "' Type='relationships/" + type + "' Target='" + target + "'/>";
    };
    ZipParts parts;
    std::string list;
    std::string links = link("s", "sharedStrings", "sharedStrings.xml") + link("t", "styles", "/xl/styles.xml");
    for (const TestSheet& sheet : sheets) {
        const std::string file = "worksheets/sheet" + std::to_string(parts.size() + 1) + ".xml";
        parts["xl/" + file] = "<worksheet><sheetData>" + sheet.rows + "</sheetData></worksheet>";
        list += "<sheet name='" + sheet.name + "' state='" + sheet.state + "' r:id='" + file + "'/>";
        links += link(file, "worksheet", file);
    }
    parts["_rels/.rels"] = "<Relationships>" + link("w", "officeDocument", "xl/workbook.xml") + "</Relationships>";
    parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
    parts["xl/workbook.xml"] = "<workbook xmlns:r='r'><sheets>" + list + "</sheets></workbook>";
    parts["xl/sharedStrings.xml"] = "<sst><si><t>x</t></si><si><r><t></t></r><r><t>y</t></r></si>"
                                    "<si><t>温度</t><rPh><t>オンド</t></rPh></si></sst>";
    parts["xl/styles.xml"] = "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='yyyy\\-mm\\-dd hh:mm'/>"
                             "<numFmt numFmtId='165' formatCode='[Red]0.0 \"days\"'/></numFmts>"
                             "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf numFmtId='0'/>"
                             "<xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs></styleSheet>";
    return parts;
}

}  // namespace blockfit::testing
