#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace blockfit {

constexpr char32_t replacementCharacter = 0xFFFD;

/// The character at `offset` in UTF-8 text, and moves `offset` past it. Malformed bytes give replacementCharacter.
char32_t takeCodePoint(std::string_view text, std::size_t& offset);
[[nodiscard]] std::u32string toCodePoints(std::string_view text);
[[nodiscard]] std::string fromCodePoints(std::u32string_view points);

[[nodiscard]] constexpr bool isAsciiDigit(char32_t c) {
    return c >= '0' && c <= '9';
}
[[nodiscard]] constexpr bool isAsciiLetter(char32_t c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
/// Spaces of every width, and characters that cannot be seen at all.
[[nodiscard]] bool isInvisible(char32_t c);
/// The ASCII character for a full-width form, or for a dash that stands for a minus sign. Others are unchanged.
[[nodiscard]] char32_t plainCharacter(char32_t c);
/// '2' for ², '-' for ⁻ and '+' for ⁺; 0 for anything but a raised digit or sign.
[[nodiscard]] char superscriptValue(char32_t c);

/// Without invisible characters at either end.
[[nodiscard]] std::string_view trimmedText(std::string_view text);
/// In lower case, in any script.
[[nodiscard]] std::string lowerCased(std::string_view text);
/// In single quotes for a message, and cut short if it is long.
[[nodiscard]] std::string inQuotes(std::string_view text);

}  // namespace blockfit
