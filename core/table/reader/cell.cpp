#include "core/table/reader/cell.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/table/written_date.h"

#include <algorithm>
#include <charconv>

namespace blockfit::reader {
namespace {

constexpr std::size_t longestPlainNumber = 40;
constexpr std::size_t longestMissingWord = 16;
constexpr std::size_t longestDate = 48;

constexpr std::string_view missingWords =
    "|na|n/a|n.a.|n.a|<na>|nan|nan(ind)|qnan|nat|null|(null)|none|nil|missing|undefined|unknown|no data|nodata|"
    "(blank)|\\n|nd|n.d.|n/d|k.a.|н/д|inf|infinity|∞|indeterminate|—|–|−|…|$ -|$-|";

/// -12.5, 1e-3 or 12,5: nearly every cell of a large file.
bool readPlainNumber(std::string_view text, Cell& cell) {
    if (text.size() > longestPlainNumber) return false;
    const std::size_t first = text[0] == '-' ? 1 : 0;
    std::size_t mark = first;
    while (mark < text.size() && isAsciiDigit(text[mark])) ++mark;
    if (mark == first) return false;
    const char sign = mark < text.size() && (text[mark] == '.' || text[mark] == ',') ? text[mark] : '\0';
    char copy[longestPlainNumber];
    if (sign == ',') {
        if (mark + 1 == text.size()) return false;
        text = {copy, text.copy(copy, text.size())};
        copy[mark] = '.';
    }
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), cell.value);
    if (error != std::errc() || end != text.data() + text.size()) return false;
    const bool mayGroup = text.size() == mark + 4 && mark - first <= 3 && text[first] != '0' &&
                          isAsciiDigit(text[mark + 1]) && isAsciiDigit(text[mark + 2]);
    (mayGroup ? cell.doubtfulMark : cell.decimalMark) = sign;
    cell.kind = Cell::Number;
    return true;
}

bool isMissingWord(std::string_view text) {
    if (text.find_first_not_of("-.?*#_") == std::string_view::npos) return true;
    if (text.size() > longestMissingWord) return false;
    if (text[0] == '-' || text[0] == '+') text.remove_prefix(1);
    // A spreadsheet's errors in any language, and those of old C libraries.
    if (text.starts_with('#') && (text.ends_with('!') || text.ends_with('?')) &&
        text.find(' ') == std::string_view::npos)
        return true;
    if (isListed(text, "|#N/A|#NA|#NV|#N/D|#N/B|#Н/Д|") || text.starts_with("Err:") || text.starts_with("1.#"))
        return true;
    return isListed(lowerCased(text), missingWords);
}

bool isDate(std::string_view text) {
    if (text.size() > longestDate || std::ranges::none_of(text, isAsciiDigit)) return false;
    if (text.find("年") != std::string_view::npos && text.find("月") != std::string_view::npos) return true;
    bool month = false;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t start = at;
        while (at < text.size() && isAsciiLetter(text[at])) ++at;
        if (at == start) {
            if (std::string_view("0123456789-/.:,+ ").find(text[at++]) == std::string_view::npos) return false;
            continue;
        }
        const std::string word = lowerCased(text.substr(start, at - start));
        if (monthNumber(word) != 0)
            month = true;
        else if (!isListed(word, "|t|am|pm|") && !isWeekday(word) && !zoneOffset(word))
            return false;
    }
    if (month) return true;
    const std::string_view head = text.substr(0, text.find_first_of(" T"));
    if (head.empty() || !isAsciiDigit(head[0])) return false;
    const std::size_t colon = head.find(':');
    if (colon <= 2 || (colon == head.find_first_not_of("0123456789") && std::ranges::count(head, ':') == 2))
        return true;
    if (head.find(',') != std::string_view::npos) return false;
    return std::ranges::count(head, '-') == 2 || std::ranges::count(head, '/') == 2 ||
           std::ranges::count(head, '.') == 2 || (head.size() == 7 && head[4] == '-');
}

/// <0.5, ≥ 100 or >=1e3; else of kind Text.
Cell readLimit(std::string_view text) {
    struct Sign {
        std::string_view text;
        Censoring side;
        bool orEqual;
    };
    constexpr Sign signs[] = {{"<=", Censoring::Below, true}, {"≤", Censoring::Below, true},
                              {"<", Censoring::Below, false}, {">=", Censoring::Above, true},
                              {"≥", Censoring::Above, true},  {">", Censoring::Above, false}};
    const auto* sign = std::ranges::find_if(signs, [text](const Sign& each) { return text.starts_with(each.text); });
    if (sign == std::end(signs)) return {Cell::Text};
    const std::string_view limit = trimmedText(text.substr(sign->text.size()));
    Cell cell{Cell::Text};
    if (!limit.empty() && !readPlainNumber(limit, cell)) cell = readWrittenNumber(limit);
    if (cell.kind != Cell::Number) return {Cell::Text};
    cell.side = sign->side;
    cell.orEqual = sign->orEqual;
    return cell;
}

}  // namespace

Cell readCell(std::string_view text) {
    Cell cell;
    if (text.empty() || readPlainNumber(text, cell)) return cell;
    cell = readWrittenNumber(text);
    if (cell.kind == Cell::Text) cell = readLimit(text);
    if (cell.kind != Cell::Text) return cell;
    return {isMissingWord(text) ? Cell::Missing : isDate(text) ? Cell::Date : Cell::Text};
}

}  // namespace blockfit::reader
