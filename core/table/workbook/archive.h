#pragma once

#include "core/table/reader/progress.h"

struct zip;

namespace blockfit::reader {

/// An element's attributes, by their names without any prefix.
class XmlAttributes {
public:
    explicit XmlAttributes(const char** pairs) : m_pairs(pairs) {}
    /// Empty if there is none.
    [[nodiscard]] std::string_view operator[](std::string_view name) const;
    [[nodiscard]] bool isTrue(std::string_view name) const { return (*this)[name] == "1" || (*this)[name] == "true"; }

private:
    const char** m_pairs;
};

/// Elements come by their names without any prefix. Each of these may be empty, and may throw.
struct XmlHandlers {
    std::function<void(std::string_view name, const XmlAttributes&)> onStart;
    /// `text` is what came since the last tag.
    std::function<void(std::string_view name, std::string_view text)> onEnd;
    /// Any text, as it comes, in pieces.
    std::function<void(std::string_view text)> onText;
};

/// Those of an object with start() and end().
template <typename Listener>
[[nodiscard]] XmlHandlers handlersOf(Listener& listener) {
    return {[&listener](std::string_view name, const XmlAttributes& attributes) { listener.start(name, attributes); },
            [&listener](std::string_view name, std::string_view text) { listener.end(name, text); }};
}

/// The whole number at the start of an attribute, or `otherwise`.
[[nodiscard]] std::size_t wholeNumber(std::string_view text, std::size_t otherwise);
/// Nothing unless all of the text is a number.
[[nodiscard]] std::optional<double> storedNumber(std::string_view text);

/// A zip file in memory, whose XML parts are unpacked and parsed a piece at a time. Throws InputError.
class ZipArchive {
public:
    /// The bytes must outlive it.
    ZipArchive(std::string_view bytes, const TableLimits& limits);

    [[nodiscard]] bool has(const std::string& part) const;
    void parse(const std::string& part, const XmlHandlers& handlers, const ReadProgress& progress);
    /// Whether the part is there, and has an element of this name.
    [[nodiscard]] bool mentions(const std::string& part, std::string_view element, const ReadProgress& progress);

private:
    std::unique_ptr<zip, void (*)(zip*)> m_zip;
    TableLimits m_limits;
    std::uint64_t m_unpacked = 0;
};

[[nodiscard]] inline bool isArchive(std::string_view bytes) {
    return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06");
}

[[noreturn]] void refuseDamagedWorkbook(std::string_view cause);
[[noreturn]] void refuseLargeWorkbook(const TableLimits& limits);
[[noreturn]] void refuseLongCell(std::size_t mostBytes);
[[noreturn]] void refuseLockedWorkbook();

}  // namespace blockfit::reader
