#include "core/table/reader/header_names.h"

#include "core/base/code_points.h"
#include "core/table/reader/units.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace blockfit::reader {
namespace {

using Names = std::vector<std::string>;

/// On one line, and without the quotes or the apostrophe that kept it text in another program.
std::string cleanName(std::string_view text) {
    if (text.size() > 2 && text.front() == '\'' && text.find('\'', 1) == text.size() - 1)
        text = text.substr(1, text.size() - 2);
    else if (text.size() > 1 && text[0] == '\'' && std::string_view("=+-@").find(text[1]) != std::string_view::npos)
        text.remove_prefix(1);
    std::string name;
    for (const char c : trimmedText(text)) {
        if (static_cast<unsigned char>(c) >= ' ')
            name += c;
        else if (!name.ends_with(' '))
            name += ' ';
    }
    return name;
}

Names splitNames(std::string_view text, char delimiter, std::size_t most) {
    Record record;
    RecordScanner(text, delimiter, most).next(record);
    Names names;
    for (const Field& field : record.fields) names.push_back(cleanName(field.text()));
    return names;
}

Names joinedAtBrackets(const Names& names, char delimiter) {
    Names joined;
    std::ptrdiff_t open = 0;
    for (const std::string& name : names) {
        const bool unit = delimiter == ' ' && (name.starts_with('(') || name.starts_with('['));
        if (!joined.empty() && (open > 0 || unit))
            (joined.back() += delimiter) += name;
        else
            joined.push_back(name);
        for (const char c : name) open += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    }
    return joined;
}

/// Parted only by tabs and by two or more spaces.
Names splitAtGaps(std::string_view text) {
    Names names;
    for (text = trimmedText(text); !text.empty();) {
        std::size_t gap = 0;
        while (gap < text.size() && text[gap] != '\t' && text.substr(gap, 2) != "  ") ++gap;
        names.push_back(cleanName(text.substr(0, gap)));
        text = trimmedText(text.substr(gap));
    }
    return names;
}

}  // namespace

Names namesIn(const SampleRow& row, const Shape& shape) {
    std::string_view text = row.text;
    // Between other delimiters, a first name may well be "#" or "% solids".
    const bool marked = shape.delimiter == ' ' || (row.raw(0).size() > 1 && !row.raw(0).starts_with('%'));
    if (row.commented && marked) text.remove_prefix(std::min(text.find_first_not_of("#%!;/ \t"), text.size()));
    Names names = splitNames(text, shape.delimiter, row.fields.size());
    if (names.size() == shape.width || (names.size() < shape.width && shape.delimiter != ' ')) return names;

    Names joined = joinedAtBrackets(names, shape.delimiter);
    if (joined.size() == shape.width) return joined;
    if (shape.delimiter != ' ') return names;
    if (Names wide = splitAtGaps(text); wide.size() == shape.width) return wide;
    for (const char other : {',', ';'})
        if (Names listed = splitNames(text, other, shape.width); listed.size() == shape.width) return listed;
    if (joined.size() == shape.width + 1 && joined[0].ends_with(':')) return {joined.begin() + 1, joined.end()};
    return names;
}

bool areUnits(std::span<const std::string> cells) {
    int units = 0;
    int others = 0;
    bool telling = false;  // a lone letter is as likely a name
    for (const std::string& cell : cells) {
        if (cell.empty() || cell == "-" || cell == "1") continue;
        const bool unit = unbracketed(cell).size() < cell.size() || isUnit(cell);
        ++(unit ? units : others);
        telling = telling || (unit && cell.size() > 1);
    }
    return others == 0 || (telling && units >= others);
}

void completeNames(std::vector<Column>& columns) {
    std::unordered_set<std::string> taken;
    std::vector<std::size_t> unsettled;
    for (std::size_t i = 0; i < columns.size(); ++i)
        if (columns[i].name.empty() || !taken.insert(columns[i].name).second) unsettled.push_back(i);
    std::unordered_map<std::string, int> repeats;
    for (const std::size_t i : unsettled) {
        std::string& name = columns[i].name;
        if (name.empty()) name = fmt::format("x{}", i + 1);
        const std::string stem = name;
        while (!taken.insert(name).second) name = fmt::format("{} ({})", stem, ++repeats[stem] + 1);
    }
}

}  // namespace blockfit::reader
