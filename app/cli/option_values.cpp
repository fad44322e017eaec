#include "app/cli/option_values.h"

#include "core/view/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <cmath>

namespace blockfit::cli {
namespace {

template <typename Number>
std::optional<Number> wholeTextAs(std::string_view text) {
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return number;
}

}  // namespace

double numberValue(std::string_view text) {
    const std::optional<double> number = wholeTextAs<double>(text);
    if (!number || !std::isfinite(*number)) throw InputError(fmt::format("'{}' is not a number.", text));
    return *number;
}

std::uint64_t countValue(std::string_view text, std::uint64_t most) {
    constexpr double largestExact = 0x1p53;
    std::optional<std::uint64_t> count = wholeTextAs<std::uint64_t>(text);
    const double number = wholeTextAs<double>(text).value_or(-1);
    if (!count && number >= 0 && number <= largestExact && number == std::trunc(number)) count = number;
    if (!count) throw InputError(fmt::format("'{}' is not a whole number of 0 or more.", text));
    if (*count > most) throw InputError(fmt::format("{} is more than {}.", text, most));
    return *count;
}

char delimiterValue(std::string_view text) {
    if (text == "comma") return ',';
    if (text == "semicolon") return ';';
    if (text == "tab" || text == "\\t") return '\t';
    if (text == "space") return ' ';
    if (text.size() == 1) return text[0];
    throw InputError(fmt::format("'{}' is not comma, semicolon, tab, space or one character.", text));
}

char decimalMarkValue(std::string_view text) {
    if (text == "point" || text == ".") return '.';
    if (text == "comma" || text == ",") return ',';
    throw InputError(fmt::format("'{}' is not point or comma.", text));
}

EngineChoice engineValue(std::string_view text) {
    if (const auto engine = engineNamed(text)) return *engine;
    throw InputError(fmt::format("'{}' is not auto, closed, ldse, gp, pme or abcp.", text));
}

ExportFormat formatValue(std::string_view name, const std::filesystem::path& output) {
    for (const FormatInfo& info : exportFormats())
        if (name.empty() ? output.extension() == info.extension : name == info.name) return info.format;
    if (name.empty()) throw InputError(fmt::format("Choose a --format: {}.", formatNames()));
    throw InputError(fmt::format("--format: '{}' is not one of {}.", name, formatNames()));
}

std::string formatNames() {
    std::vector<std::string_view> names;
    for (const FormatInfo& info : exportFormats()) names.push_back(info.name);
    return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace blockfit::cli
