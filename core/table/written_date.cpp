#include "core/table/written_date.h"

#include "core/base/code_points.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

bool abbreviates(std::string_view word, std::string_view name) {
    return word.size() >= 3 && name.starts_with(word);
}

class DateScanner {
public:
    explicit DateScanner(std::string_view text) : m_text(text) {}

    std::optional<WrittenDate> run() {
        while (m_at < m_text.size())
            if (!takePiece()) return std::nullopt;
        if (!m_date.hasDay() && (!m_date.clock || m_date.namedMonth != 0)) return std::nullopt;
        if (m_date.hasDay() && m_date.clock > secondsPerDay + 1) return std::nullopt;
        return m_date;
    }

private:
    [[nodiscard]] char peek(std::size_t ahead = 0) const {
        return m_at + ahead < m_text.size() ? m_text[m_at + ahead] : '\0';
    }

    bool takePiece() {
        const char c = peek();
        if (isAsciiLetter(c)) return takeWord();
        if (isAsciiDigit(c)) {
            const WrittenDate::Number number = takeNumber();
            if (peek() == ':') return takeClock(number.value);
            if (m_date.count == m_date.numbers.size()) return false;
            m_date.numbers[m_date.count++] = number;
            return number.digits <= 4;
        }
        if (m_date.clock && (c == '+' || c == '-') && isAsciiDigit(peek(1))) return takeOffset();
        const char32_t mark = takeCodePoint(m_text, m_at);
        m_date.dashed = m_date.dashed || mark == '-';
        return std::u32string_view(U"-/., 年月日").find(mark) != std::u32string_view::npos;
    }

    WrittenDate::Number takeNumber() {
        constexpr std::size_t mostDigits = 9;
        WrittenDate::Number number;
        for (; isAsciiDigit(peek()); ++m_at)
            if (++number.digits <= mostDigits) number.value = 10 * number.value + (peek() - '0');
        return number;
    }

    bool takeClock(int first) {
        if (m_date.clock) return false;
        double total = first;
        int fields = 1;
        for (; peek() == ':' && fields < 3; ++fields) {
            ++m_at;
            const WrittenDate::Number next = takeNumber();
            if (next.digits == 0 || next.value > (fields == 2 ? 60 : 59)) return false;
            total = 60 * total + next.value;
        }
        const bool fraction = (peek() == '.' || peek() == ',') && isAsciiDigit(peek(1));
        if (fraction) ++m_at;
        for (double place = 0.1; fraction && isAsciiDigit(peek()); ++m_at, place /= 10) total += place * (peek() - '0');
        // Only minutes and seconds are written as 12:30.5.
        m_date.bareClock = fields == 2 && !fraction;
        m_date.minutesClock = fields == 2 && fraction;
        m_date.clock = m_date.bareClock ? 60 * total : total;
        return true;
    }

    bool takeOffset() {
        const int sign = m_text[m_at++] == '-' ? -1 : 1;
        const WrittenDate::Number first = takeNumber();
        int minutes = first.digits > 2 ? first.value % 100 : 0;
        const int hours = first.digits > 2 ? first.value / 100 : first.value;
        if (peek() == ':') {
            ++m_at;
            minutes = takeNumber().value;
        }
        if (hours > 14 || minutes > 59) return false;
        m_date.offset = sign * (3600 * hours + 60 * minutes);
        return true;
    }

    bool takeWord() {
        constexpr double halfADay = secondsPerDay / 2;
        std::string word;
        for (; isAsciiLetter(peek()); ++m_at) word += static_cast<char>(peek() | 0x20);
        if (word == "t") return true;
        if (word == "am" || word == "pm") {
            if (!m_date.clock || *m_date.clock >= halfADay + 3600) return false;
            m_date.clock = std::fmod(*m_date.clock, halfADay) + (word == "pm" ? halfADay : 0);
            m_date.bareClock = false;
            return true;
        }
        if (const std::optional<int> offset = zoneOffset(word)) {
            m_date.offset = m_date.offset.value_or(*offset);
            return true;
        }
        if (monthNumber(word) == 0) return isWeekday(word);
        return std::exchange(m_date.namedMonth, monthNumber(word)) == 0;
    }

    std::string_view m_text;
    std::size_t m_at = 0;
    WrittenDate m_date;
};

std::optional<double> midnightOf(WrittenDate::Number written, int month, int day) {
    using namespace std::chrono;
    constexpr int firstOfLastCentury = 69;  // as in POSIX
    if ((written.digits != 2 && written.digits != 4) || month > 12 || day > 31) return std::nullopt;
    const int century = written.digits == 4 ? 0 : written.value < firstOfLastCentury ? 2000 : 1900;
    const year_month_day date = year(century + written.value) / month / day;
    if (!date.ok()) return std::nullopt;
    return static_cast<double>(sys_days(date).time_since_epoch().count()) * secondsPerDay;
}

std::optional<double> midnightOf(const WrittenDate& date, DateOrder order) {
    const auto& [first, second, third] = date.numbers;
    const bool yearFirst = first.digits == 4;
    if (date.namedMonth != 0) {
        if (date.count == 1) return yearFirst ? midnightOf(first, date.namedMonth, 1) : std::nullopt;
        if (date.count != 2) return std::nullopt;
        return yearFirst || (order == DateOrder::YearFirst && second.digits <= 2)
                   ? midnightOf(first, date.namedMonth, second.value)
                   : midnightOf(second, date.namedMonth, first.value);
    }
    if (date.count == 2 && yearFirst) return midnightOf(first, second.value, 1);
    if (date.count != 3) return std::nullopt;
    if (yearFirst || order == DateOrder::YearFirst) return midnightOf(first, second.value, third.value);
    if (order == DateOrder::DayFirst) return midnightOf(third, second.value, first.value);
    return order == DateOrder::MonthFirst ? midnightOf(third, first.value, second.value) : std::nullopt;
}

}  // namespace

std::optional<double> WrittenDate::secondsIn(DateOrder order) const {
    if (!hasDay()) return clock;
    const std::optional<double> midnight = midnightOf(*this, order);
    return midnight ? std::optional(*midnight + clock.value_or(0)) : std::nullopt;
}

std::optional<WrittenDate> readWrittenDate(std::string_view text) {
    return DateScanner(text).run();
}

std::optional<int> zoneOffset(std::string_view word) {
    constexpr std::pair<std::string_view, int> hours[] = {
        {"z", 0},    {"utc", 0},  {"gmt", 0},  {"wet", 0},  {"west", 1},  {"bst", 1},   {"cet", 1},   {"cest", 2},
        {"eet", 2},  {"eest", 3}, {"msk", 3},  {"jst", 9},  {"aest", 10}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13},
        {"est", -5}, {"edt", -4}, {"cst", -6}, {"cdt", -5}, {"mst", -7},  {"mdt", -6},  {"pst", -8},  {"pdt", -7}};
    for (const auto& [name, ahead] : hours)
        if (word == name) return 3600 * ahead;
    return std::nullopt;
}

int monthNumber(std::string_view word) {
    constexpr std::string_view months[] = {"january", "february", "march",     "april",   "may",      "june",
                                           "july",    "august",   "september", "october", "november", "december"};
    const auto* found = std::ranges::find_if(months, [word](std::string_view name) { return abbreviates(word, name); });
    return found == std::end(months) ? 0 : static_cast<int>(found - std::begin(months)) + 1;
}

bool isWeekday(std::string_view word) {
    constexpr std::string_view days[] = {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
    return std::ranges::any_of(days, [word](std::string_view name) { return abbreviates(word, name); });
}

}  // namespace blockfit
