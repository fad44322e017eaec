#include "core/table/reader/workbook.h"

#include "core/base/code_points.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>

namespace blockfit::reader {
namespace {

/// A sheet with fewer rows of numbers is passed over if a later one has more.
constexpr std::size_t fewestRowsOfSheet = 5;

struct PartLink {
    std::string type;
    std::string part;
};

/// The parts that `part` refers to, by their ids. The empty name stands for the whole package.
std::map<std::string, PartLink, std::less<>> linksOf(Archive& archive, const std::string& part,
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

bool isDateFormat(std::string_view code) {
    for (std::size_t i = 0; i < code.size(); ++i) {
        if (code[i] == '"' || code[i] == '[') {
            i = code.find(code[i] == '"' ? '"' : ']', i + 1);
            if (i == std::string_view::npos) return false;
        } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
            ++i;
        } else if (std::string_view("ymdhsYMDHS").find(code[i]) != std::string_view::npos) {
            return true;
        }
    }
    return false;
}

bool isBuiltInDateFormat(std::size_t id) {
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
}

std::vector<bool> readDateStyles(Archive& archive, const std::string& part, const ReadProgress& progress) {
    std::map<std::size_t, bool> formats;
    std::vector<bool> styles;
    bool inCellStyles = false;
    const auto onStart = [&](std::string_view name, const XmlAttributes& attributes) {
        const std::size_t id = wholeNumber(attributes["numFmtId"], 0);
        if (name == "numFmt") formats.emplace(id, isDateFormat(attributes["formatCode"]));
        if (name == "cellXfs") inCellStyles = true;
        if (name == "xf" && inCellStyles)
            styles.push_back(formats.contains(id) ? formats[id] : isBuiltInDateFormat(id));
    };
    const auto onEnd = [&](std::string_view name, std::string_view) {
        inCellStyles = inCellStyles && name != "cellXfs";
    };
    archive.parse(part, {onStart, onEnd}, progress);
    return styles;
}

std::vector<std::string> readSharedStrings(Archive& archive, const std::string& part, const ReadProgress& progress) {
    std::vector<std::string> strings;
    bool phonetic = false;
    const auto onStart = [&](std::string_view name, const XmlAttributes&) {
        if (name == "si") strings.emplace_back();
        if (name == "rPh") phonetic = true;
    };
    const auto onEnd = [&](std::string_view name, std::string_view text) {
        if (name == "t" && !phonetic && !strings.empty()) strings.back() += text;
        if (name == "rPh") phonetic = false;
    };
    archive.parse(part, {onStart, onEnd}, progress);
    return strings;
}

}  // namespace

std::size_t wholeNumber(std::string_view text, std::size_t otherwise) {
    std::from_chars(text.data(), text.data() + text.size(), otherwise);
    return otherwise;
}

Workbook::Workbook(std::string_view bytes, const ReadProgress& progress) : m_archive(bytes, progress.limits()) {
    std::string main = "xl/workbook.xml";
    for (const auto& [id, link] : linksOf(m_archive, "", progress))
        if (link.type == "officeDocument") main = link.part;
    if (m_archive.has("content.xml") || main.ends_with(".bin"))
        throw InputError("This is an .ods or .xlsb file, which cannot be read. Save it as .xlsx or CSV.");
    if (!m_archive.has(main)) throw InputError("This is a zip archive, but no .xlsx workbook. Unpack it first.");

    const auto links = linksOf(m_archive, main, progress);
    for (const auto& [id, link] : links) {
        if (link.type == "sharedStrings" && m_archive.has(link.part)) m_stringsPart = link.part;
        if (link.type == "styles" && m_archive.has(link.part)) m_stylesPart = link.part;
    }
    const auto onStart = [&](std::string_view name, const XmlAttributes& attributes) {
        if (name == "workbookPr" && (attributes["date1904"] == "1" || attributes["date1904"] == "true"))
            m_shared.datesFrom1904 = true;
        const auto link = name == "sheet" ? links.find(attributes["id"]) : links.end();
        if (link != links.end() && link->second.type == "worksheet")
            m_sheets.push_back(
                {std::string(attributes["name"]), link->second.part, attributes["state"].ends_with("idden")});
    };
    m_archive.parse(main, {onStart}, progress);
    if (m_sheets.empty()) throw InputError("This file has no worksheet. Save the table as .xlsx or CSV.");
}

std::vector<std::string> Workbook::sheetNames() const {
    std::vector<std::string> names;
    names.reserve(m_sheets.size());
    for (const Sheet& sheet : m_sheets) names.push_back(sheet.name);
    return names;
}

const Workbook::Sheet& Workbook::find(const std::string& nameOrNumber) const {
    for (const Sheet& sheet : m_sheets)
        if (lowerCased(trimmedText(sheet.name)) == lowerCased(trimmedText(nameOrNumber))) return sheet;
    const std::size_t number = std::ranges::all_of(nameOrNumber, isAsciiDigit) ? wholeNumber(nameOrNumber, 0) : 0;
    if (number >= 1 && number <= m_sheets.size()) return m_sheets[number - 1];
    throw InputError(fmt::format("There is no sheet {}. The sheets are '{}'.", inQuotes(nameOrNumber),
                                 fmt::join(sheetNames(), "', '")));
}

std::pair<std::string, SheetText> Workbook::read(const std::string& sheet, const ReadProgress& progress) {
    std::vector<Sheet> candidates = sheet.empty() ? m_sheets : std::vector{find(sheet)};
    std::stable_partition(candidates.begin(), candidates.end(),
                          [](const Sheet& candidate) { return !candidate.hidden; });
    if (!m_stylesPart.empty()) m_shared.dateStyles = readDateStyles(m_archive, m_stylesPart, progress.part(0, 0));
    if (!m_stringsPart.empty()) m_shared.strings = readSharedStrings(m_archive, m_stringsPart, progress.part(0, 0.1));

    std::pair<std::string, SheetText> best{candidates[0].name, {}};
    for (const Sheet& candidate : candidates) {
        SheetText text = sheetText(m_archive, candidate.part, m_shared, progress.part(0.1, 1));
        if (text.numericRows > best.second.numericRows || (best.second.width == 0 && text.width > 0))
            best = {candidate.name, std::move(text)};
        if (best.second.numericRows >= fewestRowsOfSheet) break;
    }
    return best;
}

}  // namespace blockfit::reader
