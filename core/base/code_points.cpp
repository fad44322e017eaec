#include "core/base/code_points.h"

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <algorithm>

namespace blockfit {

char32_t takeCodePoint(std::string_view text, std::size_t& offset) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data() + offset);
    const auto available = static_cast<std::int32_t>(std::min<std::size_t>(text.size() - offset, U8_MAX_LENGTH));
    std::int32_t taken = 0;
    UChar32 point = 0;
    U8_NEXT_OR_FFFD(bytes, taken, available, point);
    offset += taken;
    return point;
}

std::u32string toCodePoints(std::string_view text) {
    std::u32string points;
    for (std::size_t offset = 0; offset < text.size();) points += takeCodePoint(text, offset);
    return points;
}

std::string fromCodePoints(std::u32string_view points) {
    std::string text;
    for (const char32_t point : points) {
        char bytes[U8_MAX_LENGTH];
        int length = 0;
        U8_APPEND_UNSAFE(bytes, length, point);
        text.append(bytes, length);
    }
    return text;
}

bool isInvisible(char32_t c) {
    if (c < 0x80) return c <= ' ' || c == 0x7F;
    return u_isUWhiteSpace(static_cast<UChar32>(c)) || u_charType(static_cast<UChar32>(c)) == U_FORMAT_CHAR;
}

char32_t plainCharacter(char32_t c) {
    if (c >= U'！' && c <= U'～') return c - U'！' + '!';
    return c == U'−' || (c >= U'‐' && c <= U'—') ? '-' : c;
}

char superscriptValue(char32_t c) {
    const std::size_t index = std::u32string_view(U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻").find(c);
    return index == std::u32string_view::npos ? '\0' : "0123456789+-"[index];
}

std::string_view trimmedText(std::string_view text) {
    const auto isPlain = [](char c) { return c > ' ' && c < 0x7F; };
    while (!text.empty() && !isPlain(text.front())) {
        std::size_t next = 0;
        if (!isInvisible(takeCodePoint(text, next))) break;
        text.remove_prefix(next);
    }
    while (!text.empty() && !isPlain(text.back())) {
        std::size_t start = text.size() - 1;
        while (start > 0 && U8_IS_TRAIL(text[start])) --start;
        std::size_t next = start;
        if (!isInvisible(takeCodePoint(text, next)) || next != text.size()) break;
        text = text.substr(0, start);
    }
    return text;
}

std::string lowerCased(std::string_view text) {
    std::u32string points = toCodePoints(text);
    for (char32_t& point : points) point = u_tolower(static_cast<UChar32>(point));
    return fromCodePoints(points);
}

std::string inQuotes(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::u32string points = toCodePoints(text.substr(0, longest * U8_MAX_LENGTH + 1));
    if (points.size() > longest) points = points.substr(0, longest) + U"...";
    std::ranges::replace_if(points, isInvisible, ' ');
    return "'" + fromCodePoints(points) + "'";
}

}  // namespace blockfit
