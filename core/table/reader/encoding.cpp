#include "core/table/reader/encoding.h"

#include "core/base/code_points.h"

#include <fmt/format.h>
#include <uchardet.h>
#include <unicode/ucnv.h>

#include <algorithm>
#include <cstring>
#include <memory>

namespace blockfit::reader {
namespace {

constexpr std::size_t mostDetectedBytes = 1 << 20;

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

std::string converted(std::string_view bytes, const std::string& encoding, bool isGuess, const ReadProgress& progress) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUConverterPointer from(ucnv_open(encoding.c_str(), &status));
    const icu::LocalUConverterPointer to(ucnv_open("utf-8", &status));
    if (encoding.empty() || U_FAILURE(status))
        throw InputError(fmt::format("The text cannot be read: {}. Usual encodings are utf-8, utf-16le, "
                                     "windows-1252, windows-1251, gbk and shift_jis.",
                                     isGuess ? "it is not UTF-8, and does not show which encoding it has"
                                             : inQuotes(encoding) + " is not a known encoding"),
                         {"Set one", "encoding"});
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
        progress.report(static_cast<double>(read - bytes.data()) / static_cast<double>(bytes.size()));
    }
    return text;
}

std::string detectedEncoding(std::string_view bytes) {
    const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(), uchardet_delete);
    // A long table may have nothing but ASCII before its first letter of another kind.
    const std::size_t first = nextHighByte(bytes, 0);
    const std::string_view sample = bytes.substr(first - std::min(first, mostDetectedBytes / 2), mostDetectedBytes);
    uchardet_handle_data(detector.get(), sample.data(), sample.size());
    uchardet_data_end(detector.get());
    const std::string name = lowerCased(uchardet_get_charset(detector.get()));
    return name == "uhc" ? "windows-949" : name;  // ICU's name for it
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
    const bool maybeUtf8 = decoded.encoding.empty() || ucnv_compareNames(decoded.encoding.c_str(), "utf-8") == 0;
    if (maybeUtf8 && isUtf8(bytes)) {
        decoded = {std::move(bytes), "utf-8"};
    } else {
        decoded.detected = decoded.encoding.empty();
        if (decoded.detected) decoded.encoding = detectedEncoding(bytes);
        decoded.text = converted(bytes, decoded.encoding, decoded.detected, progress);
    }
    constexpr std::string_view byteOrderMark = "\uFEFF";
    std::size_t start = 0;
    while (decoded.text.compare(start, byteOrderMark.size(), byteOrderMark) == 0) start += byteOrderMark.size();
    decoded.text.erase(0, start);
    removeColourCodes(decoded.text);
    return decoded;
}

}  // namespace blockfit::reader
