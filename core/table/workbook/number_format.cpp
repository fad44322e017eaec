#include "core/table/workbook/number_format.h"

#include "core/base/code_points.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>

namespace blockfit::reader {
namespace {

constexpr double lastSerialDay = 2'958'465;  // the end of the year 9999
constexpr long long secondsInADay = 86'400;
constexpr long long millisecondsInADay = 1000 * secondsInADay;
constexpr int mostSecondDigits = 3;

/// The first section of a format's code, taken apart.
struct FormatCode {
    std::string symbols;  ///< In lower case, without what is quoted or in brackets.
    std::string literals;
    char elapsedUnit = 0;  ///< The letter of [h], [mm] or [ss].

    explicit FormatCode(std::string_view code) {
        for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
            if (code[i] == '"' || code[i] == '[') {
                const std::size_t end = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
                const std::string inside = lowerCased(code.substr(i + 1, end - i - 1));
                if (code[i] == '"')
                    literals += inside;
                else if (inside.find_first_not_of("hms") == std::string::npos)
                    elapsedUnit = inside[0];
                i = end;
            } else if (code[i] == '\\') {
                literals += code.substr(++i, 1);
            } else if (code[i] == '_' || code[i] == '*') {
                ++i;
            } else {
                symbols += isAsciiLetter(code[i]) ? static_cast<char>(code[i] | 0x20) : code[i];
            }
        }
    }

    [[nodiscard]] bool has(const char* any) const { return symbols.find_first_of(any) != std::string::npos; }
};

std::string_view builtInFormatCode(std::size_t id) {
    if (id == 9 || id == 10) return "0%";
    if (id == 22) return "yyyy-mm-dd h:mm";
    if (id == 46) return "[h]:mm:ss";
    if (id == 47) return "mm:ss.0";
    if ((id >= 18 && id <= 21) || id == 32 || id == 33 || id == 45) return "h:mm:ss";
    return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "yyyy-mm-dd" : "0";
}

/// The hours have no upper limit. They are written whatever the cell shows, since 10:00 alone could be hours or
/// minutes.
std::string clockText(long long milliseconds, const NumberFormat& format) {
    const long long seconds = milliseconds / 1000;
    const std::string whole = fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    std::string decimals = fmt::format("{:03}", milliseconds % 1000);
    while (std::ssize(decimals) > format.secondDigits && decimals.back() == '0') decimals.pop_back();
    return decimals.empty() ? whole : whole + "." + decimals;
}

std::string dayText(long long serial, DateSystem system) {
    using namespace std::chrono;
    constexpr int falseLeapDay = 60;
    const sys_days epoch =
        system == DateSystem::Excel1904 ? year(1904) / 1 / 1 : year(1899) / 12 / (serial < falseLeapDay ? 31 : 30);
    const year_month_day day(epoch + days(serial));
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                       static_cast<unsigned>(day.day()));
}

/// Moves the decimal point, since multiplying by 100 would change the last digit.
std::string hundredfoldText(double value) {
    char buffer[400];  // the longest double, written without an exponent, has 327 characters
    std::string digits(buffer, std::to_chars(buffer, std::end(buffer), std::abs(value), std::chars_format::fixed).ptr);
    const std::size_t point = std::min(digits.find('.'), digits.size());
    digits.erase(point, 1);
    if (digits.size() > point + 2)
        digits.insert(point + 2, 1, '.');
    else
        digits.resize(point + 2, '0');
    digits.erase(0, std::min(digits.find_first_not_of('0'), point + 1));
    return value < 0 ? "-" + digits : digits;
}

}  // namespace

NumberFormat parseNumberFormat(std::string_view code) {
    const FormatCode parts(code);
    NumberFormat format;
    if (parts.elapsedUnit != 0) {
        format.kind = parts.has("hms") ? NumberFormat::Stopwatch : NumberFormat::Elapsed;
        format.unitSeconds = parts.elapsedUnit == 'h' ? 3600 : parts.elapsedUnit == 'm' ? 60 : 1;
    } else if (parts.has("hs") || (parts.has("d") && !parts.has("ym"))) {
        // Without a year, as in "d hh:mm", the days may be elapsed ones. timeText() tells by their number.
        format.kind = parts.has("y") ? NumberFormat::DateAndTime : NumberFormat::Time;
    } else if (parts.has("ymd")) {
        format.kind = NumberFormat::Date;
    } else if (parts.has("%")) {
        format.kind = NumberFormat::Percent;
    } else if (trimmedText(parts.literals) == "%") {
        format.kind = NumberFormat::PercentSign;
    }
    if (const std::size_t point = parts.symbols.find("s.0"); point != std::string::npos)
        format.secondDigits = std::min<int>(std::ranges::count(parts.symbols.substr(point), '0'), mostSecondDigits);
    return format;
}

void CellStyles::addStyle(std::size_t formatId) {
    const auto own = m_formats.find(formatId);
    m_styles.push_back(own != m_formats.end() ? own->second : parseNumberFormat(builtInFormatCode(formatId)));
}

std::optional<std::string> timeText(double days, const NumberFormat& format, DateSystem system) {
    constexpr double longestDuration = 3650;  // more days than this, shown as a time, are a date
    const NumberFormat::Kind kind = format.kind;
    const bool dated = kind == NumberFormat::Date || kind == NumberFormat::DateAndTime;
    if (!dated && kind != NumberFormat::Time && kind != NumberFormat::Stopwatch) return std::nullopt;
    if (std::abs(days) > lastSerialDay || (dated && days < 0)) return std::nullopt;
    const long long total = std::llround(std::abs(days) * millisecondsInADay);
    if (kind == NumberFormat::Stopwatch || (!dated && days < longestDuration) || total < millisecondsInADay)
        return (days < 0 ? "-" : "") + clockText(total, format);
    const std::string day = dayText(total / millisecondsInADay, system);
    const long long time = total % millisecondsInADay;
    return kind == NumberFormat::Date && time == 0 ? day : day + " " + clockText(time, format);
}

void appendNumber(std::string& text, double value, const NumberFormat& format) {
    char digits[32];
    if (format.kind == NumberFormat::Percent) {
        text += hundredfoldText(value);
    } else if (format.kind == NumberFormat::Elapsed) {
        // No double is a twenty-fourth of a day, and some programs store only 15 digits of it.
        constexpr int soundDigits = 14;
        const double shown = value * secondsInADay / format.unitSeconds;
        text.append(digits,
                    std::to_chars(digits, std::end(digits), shown, std::chars_format::general, soundDigits).ptr);
    } else {
        // A workbook stores 0.1 as 0.10000000000000001.
        text.append(digits, std::to_chars(digits, std::end(digits), value).ptr);
    }
    if (format.kind == NumberFormat::Percent || format.kind == NumberFormat::PercentSign) text += '%';
}

}  // namespace blockfit::reader
