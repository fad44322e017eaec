#include "core/table/workbook/workbook.h"

#include "core/base/code_points.h"
#include "core/base/indices.h"
#include "core/table/workbook/formats.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace blockfit::reader {
namespace {

/// A sheet with fewer rows of numbers is passed over if a later one has more.
constexpr std::size_t fewestRowsOfSheet = 5;

std::unique_ptr<Workbook> openByContainer(std::string_view bytes, const ReadProgress& progress) {
    if (!isArchive(bytes)) return openXls(bytes, progress);
    ZipArchive archive(bytes, progress.limits());
    const auto open = archive.has("content.xml") ? openOds : openXlsx;
    return open(std::move(archive), progress);
}

}  // namespace

bool mayBeWorkbook(std::string_view bytes) {
    return isArchive(bytes) || bytes.starts_with("\xD0\xCF\x11\xE0");
}

std::unique_ptr<Workbook> openWorkbook(std::string_view bytes, const ReadProgress& progress) {
    std::unique_ptr<Workbook> workbook = openByContainer(bytes, progress);
    if (workbook->sheetNames().empty()) throw InputError("This file has no worksheet. Save the table as .xlsx or CSV.");
    return workbook;
}

std::vector<std::string> Workbook::sheetNames() const {
    std::vector<std::string> names;
    names.reserve(m_sheets.size());
    for (const Sheet& sheet : m_sheets) names.push_back(sheet.name);
    return names;
}

std::size_t Workbook::find(const std::string& nameOrNumber) const {
    for (std::size_t i = 0; i < m_sheets.size(); ++i)
        if (lowerCased(trimmedText(m_sheets[i].name)) == lowerCased(trimmedText(nameOrNumber))) return i;
    const std::size_t number = std::ranges::all_of(nameOrNumber, isAsciiDigit) ? wholeNumber(nameOrNumber, 0) : 0;
    if (number >= 1 && number <= m_sheets.size()) return number - 1;
    throw InputError(fmt::format("There is no sheet {}. The sheets are '{}'.", inQuotes(nameOrNumber),
                                 fmt::join(sheetNames(), "', '")));
}

std::pair<std::string, SheetText> Workbook::read(const std::string& sheet, const ReadProgress& progress) {
    std::vector<std::size_t> candidates = indicesBelow<std::size_t>(m_sheets.size());
    if (!sheet.empty()) candidates = {find(sheet)};
    std::stable_partition(candidates.begin(), candidates.end(), [this](std::size_t i) { return !m_sheets[i].hidden; });
    prepare(progress.part(0, 0.1));

    std::pair<std::string, SheetText> best{m_sheets[candidates[0]].name, {}};
    for (const std::size_t candidate : candidates) {
        SheetText text = readSheet(candidate, progress.part(0.1, 1));
        if (text.numericRows > best.second.numericRows || (best.second.columns.empty() && !text.columns.empty()))
            best = {m_sheets[candidate].name, std::move(text)};
        if (best.second.numericRows >= fewestRowsOfSheet) break;
    }
    return best;
}

}  // namespace blockfit::reader
