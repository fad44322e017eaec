#include "core/table/reader/encoding.h"

#include "core/base/code_points.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>

#include <algorithm>
#include <cstring>
#include <span>

namespace blockfit::reader {
namespace {

constexpr std::size_t mostGuessBytes = 8192;

bool isHighByte(char c) {
    return static_cast<unsigned char>(c) >= 0x80;
}

std::size_t nextHighByte(std::string_view bytes, std::size_t at) {
    for (std::uint64_t word = 0; at + sizeof word <= bytes.size(); at += sizeof word) {
        std::memcpy(&word, bytes.data() + at, sizeof word);
        if ((word & 0x8080808080808080ULL) != 0) break;
    }
    while (at < bytes.size() && !isHighByte(bytes[at])) ++at;
    return at;
}

/// Moves past one character, and says whether it is proper UTF-8.
bool takeValidCharacter(std::string_view bytes, std::size_t& at) {
    const std::size_t start = at;
    return takeCodePoint(bytes, at) != replacementCharacter || bytes.substr(start, at - start) == "\uFFFD";
}

bool isUtf8(std::string_view bytes) {
    for (std::size_t at = nextHighByte(bytes, 0); at < bytes.size(); at = nextHighByte(bytes, at))
        if (!takeValidCharacter(bytes, at)) return false;
    return true;
}

std::string converted(std::string_view bytes, const std::string& encoding, const ReadProgress* progress = nullptr) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUConverterPointer from(ucnv_open(encoding.c_str(), &status));
    const icu::LocalUConverterPointer to(ucnv_open("utf-8", &status));
    if (U_FAILURE(status))
        throw InputError(fmt::format("{} is not a known encoding. Usual ones are utf-8, utf-16le, windows-1252, "
                                     "windows-1251, gbk and shift_jis.",
                                     inQuotes(encoding)));
    std::string text;
    text.reserve(bytes.size());
    std::vector<char> chunk(std::min(progressStep, 4 * bytes.size() + 16));
    UChar pivot[1024];
    UChar* pivotRead = pivot;
    UChar* pivotWrite = pivot;
    const char* read = bytes.data();
    const char* const end = read + bytes.size();
    while (read != end || status == U_BUFFER_OVERFLOW_ERROR) {
        const char* const stop = read + std::min<std::ptrdiff_t>(end - read, progressStep);
        char* write = chunk.data();
        status = U_ZERO_ERROR;
        ucnv_convertEx(to.getAlias(), from.getAlias(), &write, chunk.data() + chunk.size(), &read, stop, pivot,
                       &pivotRead, &pivotWrite, std::end(pivot), false, stop == end, &status);
        if (U_FAILURE(status) && status != U_BUFFER_OVERFLOW_ERROR)
            throw InputError(fmt::format("The text cannot be read as {}.", encoding));
        text.append(chunk.data(), write);
        if (progress) progress->report(static_cast<double>(read - bytes.data()) / static_cast<double>(bytes.size()));
    }
    return text;
}

/// UTF-8 with stray bytes of Windows-1252, as after an edit in two programs.
std::string repairedUtf8(std::string_view bytes) {
    std::string replacements[0x80];
    std::string text;
    text.reserve(bytes.size());
    for (std::size_t at = 0; at < bytes.size();) {
        const std::size_t start = at;
        at = nextHighByte(bytes, at);
        if (at > start || takeValidCharacter(bytes, at)) {
            text += bytes.substr(start, at - start);
            continue;
        }
        std::string& replacement = replacements[bytes[start] & 0x7F];
        if (replacement.empty()) replacement = converted(bytes.substr(start, 1), "windows-1252");
        text += replacement;
        at = start + 1;
    }
    return text;
}

/// UTF-16 without a mark has a zero in every other byte of its digits and separators.
std::string unmarkedWideEncoding(std::string_view bytes) {
    const std::size_t pairs = std::min(bytes.size(), mostGuessBytes) / 2;
    std::size_t zeros[2] = {};
    for (std::size_t i = 0; i < 2 * pairs; ++i)
        if (bytes[i] == 0 && bytes[i ^ 1] != 0) ++zeros[i % 2];
    if (2 * std::max(zeros[0], zeros[1]) <= pairs) return {};
    return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/// The first few thousand bytes of the words that are not ASCII. The rest of a table says nothing of its encoding.
std::vector<std::string_view> foreignWords(std::string_view bytes) {
    const auto inWord = [](char c) { return isHighByte(c) || (c >= '@' && c != '|'); };
    std::vector<std::string_view> words;
    std::size_t total = 0;
    for (std::size_t at = nextHighByte(bytes, 0); at < bytes.size() && total < mostGuessBytes;
         at = nextHighByte(bytes, at)) {
        std::size_t start = at;
        while (start > 0 && at - start < mostGuessBytes && inWord(bytes[start - 1])) --start;
        while (at < bytes.size() && at - start < 2 * mostGuessBytes && inWord(bytes[at])) ++at;
        words.push_back(bytes.substr(start, at - start));
        total += at - start;
    }
    return words;
}

/// The share of the bytes above ASCII that start a pair in the range of a double-byte encoding's everyday characters.
double commonPairShare(std::span<const std::string_view> words, int firstLead, int lastLead, int firstTrail) {
    double common = 0;
    double all = 0;
    for (const std::string_view word : words) {
        for (std::size_t i = 0; i < word.size(); ++i) {
            if (!isHighByte(word[i])) continue;
            const int lead = static_cast<unsigned char>(word[i++]);
            const int trail = i < word.size() ? static_cast<unsigned char>(word[i]) : 0;
            const bool punctuation = firstTrail == 0xA1 && lead >= 0xA1 && lead <= 0xA6;
            if (((lead >= firstLead && lead <= lastLead) || punctuation) && trail >= firstTrail) ++common;
            ++all;
        }
    }
    return common / all;
}

/// ICU's opinion among `allowed`, which it gives only where there are enough words; else the first of them.
std::string detectedAmong(std::span<const std::string_view> words,
                          std::initializer_list<std::pair<const char*, const char*>> allowed) {
    constexpr int leastConfidence = 25;
    const std::string text = fmt::format(" {} ", fmt::join(words, " "));
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
    ucsdet_setText(detector.getAlias(), text.data(), static_cast<std::int32_t>(text.size()), &status);
    std::int32_t count = 0;
    const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
    for (int i = 0; i < count && U_SUCCESS(status) && ucsdet_getConfidence(matches[i], &status) >= leastConfidence;
         ++i) {
        const std::string_view name = ucsdet_getName(matches[i], &status);
        for (const auto& [windows, iso] : allowed)
            if (name == windows || name == iso) return windows;
    }
    return allowed.begin()->first;
}

/// Whether one of `bytes` stands in a word between two other bytes.
bool occursInside(std::span<const std::string_view> words, std::string_view bytes) {
    return std::ranges::any_of(
        words, [bytes](std::string_view word) { return word.find_first_of(bytes, 1) < word.size() - 1; });
}

/// A header is too little text for statistics alone, so the ranges of the bytes choose the script first.
std::string guessCodePage(std::span<const std::string_view> words) {
    constexpr double mostlyCommon = 0.85;
    std::size_t high = 0;
    std::size_t paired = 0;
    for (const std::string_view word : words) {
        high += std::ranges::count_if(word, isHighByte);
        for (std::size_t i = 1; i < word.size(); ++i) paired += isHighByte(word[i]) && isHighByte(word[i - 1]) ? 1 : 0;
    }
    if (high >= 3 && commonPairShare(words, 0x81, 0x9F, 0x40) > mostlyCommon && paired > 0) return "shift_jis";
    if (high < 4 || 5 * paired < 2 * high) {
        if (occursInside(words, "\x9F\xB9\xBE\xBF") && paired < high / 2)
            return "windows-1250";  // else ¹ or ¿ amid letters
        const std::string latin = detectedAmong(
            words, {{"windows-1252", "ISO-8859-1"}, {"windows-1250", "ISO-8859-2"}, {"windows-1254", "ISO-8859-9"}});
        return high >= 6 && commonPairShare(words, 0xA4, 0xC6, 0x40) > mostlyCommon && paired > 1 ? "big5" : latin;
    }
    if (commonPairShare(words, 0xB0, 0xC8, 0xA1) == 1) return "windows-949";
    if (commonPairShare(words, 0xB0, 0xD7, 0xA1) > mostlyCommon) return "gbk";
    if (commonPairShare(words, 0xA4, 0xC6, 0x40) > mostlyCommon) return "big5";
    // Accented Greek vowels would be Cyrillic capitals, which do not stand among small letters.
    if (occursInside(words, "\xDC\xDD\xDE\xDF") && occursInside(words, "\xE1\xE5\xE9\xEA\xEF\xF4"))
        return "windows-1253";
    return detectedAmong(words, {{"windows-1251", "ISO-8859-5"},
                                 {"windows-1253", "ISO-8859-7"},
                                 {"windows-1255", "ISO-8859-8"},
                                 {"windows-1256", "ISO-8859-6"},
                                 {"KOI8-R", "KOI8-R"}});
}

bool isMostlyUtf8(std::span<const std::string_view> words) {
    const auto valid = static_cast<std::size_t>(std::ranges::count_if(words, isUtf8));
    return valid > 0 && 2 * valid >= words.size();
}

/// Terminal colours, which a table copied from a log may carry.
void removeColourCodes(std::string& text) {
    std::size_t kept = text.find('\x1B');
    if (kept == std::string::npos) return;
    for (std::size_t at = kept; at < text.size(); ++at) {
        const std::size_t end =
            text.compare(at, 2, "\x1B[") == 0 ? text.find_first_not_of("0123456789;", at + 2) : std::string::npos;
        if (end != std::string::npos && text[end] == 'm')
            at = end;
        else
            text[kept++] = text[at];
    }
    text.resize(kept);
}

}  // namespace

DecodedText decodeText(std::string bytes, const std::string& encoding, const ReadProgress& progress) {
    UErrorCode status = U_ZERO_ERROR;
    const char* marked = ucnv_detectUnicodeSignature(
        bytes.data(), static_cast<int>(std::min<std::size_t>(bytes.size(), 4)), nullptr, &status);
    DecodedText decoded;
    decoded.encoding = marked && std::string_view(marked).starts_with("UTF-") ? lowerCased(marked) : encoding;
    if (decoded.encoding.empty()) decoded.encoding = unmarkedWideEncoding(bytes);
    const bool maybeUtf8 = decoded.encoding.empty() || ucnv_compareNames(decoded.encoding.c_str(), "utf-8") == 0;
    if (maybeUtf8 && isUtf8(bytes)) {
        decoded = {std::move(bytes), "utf-8"};
    } else if (maybeUtf8 && (!decoded.encoding.empty() || isMostlyUtf8(foreignWords(bytes)))) {
        decoded = {repairedUtf8(bytes), "utf-8", true};
    } else {
        decoded.doubtful = maybeUtf8;
        if (maybeUtf8) decoded.encoding = guessCodePage(foreignWords(bytes));
        decoded.text = converted(bytes, decoded.encoding, &progress);
    }
    constexpr std::string_view byteOrderMark = "\uFEFF";
    std::size_t start = 0;
    while (decoded.text.compare(start, byteOrderMark.size(), byteOrderMark) == 0) start += byteOrderMark.size();
    decoded.text.erase(0, start);
    removeColourCodes(decoded.text);
    return decoded;
}

}  // namespace blockfit::reader
