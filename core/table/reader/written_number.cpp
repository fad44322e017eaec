#include "core/base/code_points.h"
#include "core/table/reader/cell.h"
#include "core/table/reader/units.h"

#include <unicode/uchar.h>

#include <algorithm>
#include <charconv>
#include <string>

namespace blockfit::reader {
namespace {

constexpr std::size_t longestWrittenNumber = 400;  // the largest double, printed without an exponent, has 309 digits
constexpr std::size_t longestCurrencySign = 4;
constexpr int hugeExponent = 100'000;

/// Whether "1,234,567" is grouped in threes, or in the Indian way as in "12,34,567".
bool isGrouped(std::string_view whole) {
    const std::size_t first = whole.find_first_not_of("0123456789");
    if (first == std::string_view::npos) return true;
    if (first == 0 || first > 3 || whole[0] == '0') return false;
    const char separator = whole[first];
    for (std::size_t at = first; at < whole.size();) {
        const std::size_t end = std::min(whole.find_first_not_of("0123456789", at + 1), whole.size());
        const bool lakhs = separator == ',' && end - at == 3 && end < whole.size();
        if (whole[at] != separator || (end - at != 4 && !lakhs)) return false;
        at = end;
    }
    return true;
}

/// Takes off what surrounds a number in text pasted from code, or forced to be text in a spreadsheet.
std::string_view unwrappedNumber(std::string_view text) {
    text = text.substr(0, text.find(" #"));
    if (text.starts_with("=\"") && text.size() > 2 && text.ends_with('"')) return text.substr(2, text.size() - 3);
    if (text.starts_with('\'')) return text.substr(1, text.size() - (text.ends_with('\'') ? 2 : 1));
    const bool opens = text.find('(') != std::string_view::npos;
    const bool closes = text.find(')') != std::string_view::npos;
    const std::size_t start = text.find_first_not_of(closes ? "[{" : "[{(");
    const std::size_t last = text.find_last_not_of(opens || text.find('.') == std::string_view::npos ? "]};" : "]};)");
    if (start == std::string_view::npos || last == std::string_view::npos) return text;
    if (start > 0 && last + 1 < text.size()) return text;  // [1] is a unit or a reference
    return trimmedText(text.substr(start, last + 1 - start));
}

class WrittenNumber {
public:
    explicit WrittenNumber(std::string_view text) : m_rest(unwrappedNumber(text)) {}

    Cell read() {
        const bool accountants = m_rest.ends_with(')') && takeOpeningBracket();
        if (accountants) m_rest = trimmedText(m_rest.substr(0, m_rest.size() - 1));
        bool hasSign = accountants || takeSign();
        m_negative = m_negative || accountants;
        m_cell.bracketed = accountants;
        if (m_cell.unit.empty() && takeCurrency() && !hasSign) hasSign = takeSign();
        if (!takeDigits()) return {Cell::Text};
        takeUncertainty();
        const bool scaled = takeExponent();
        if (scaled && !m_cell.uncertain) takeUncertainty();
        if (!hasSign && !m_rest.empty() && peek() == '-' && peek(1) == 0) takeSign();
        if (!takeUnit() || !resolveMarks(scaled)) return {Cell::Text};

        const std::string plain = m_digits + "e" + std::to_string(m_exponent);
        const std::errc error = std::from_chars(plain.data(), plain.data() + plain.size(), m_cell.value).ec;
        if (error == std::errc::result_out_of_range && m_exponent >= 0) return {Cell::Missing};
        if (m_negative) m_cell.value = -m_cell.value;
        m_cell.kind = Cell::Number;
        return m_cell;
    }

private:
    /// In ASCII where there is a match; 0 at the end.
    [[nodiscard]] char32_t peek(int ahead = 0) const {
        if (ahead == 0 && !m_rest.empty() && static_cast<unsigned char>(m_rest[0]) < 0x80) return m_rest[0];
        char32_t c = 0;
        for (std::size_t at = 0; ahead >= 0; --ahead) c = at < m_rest.size() ? takeCodePoint(m_rest, at) : 0;
        if (c < 0x80) return c;
        if (u_isdigit(static_cast<UChar32>(c))) return '0' + u_charDigitValue(static_cast<UChar32>(c));
        return isInvisible(c) ? ' ' : c == U'’' ? '\'' : c == U'٫' ? '.' : plainCharacter(c);
    }
    char take() {
        const char32_t c = peek();
        std::size_t length = 0;
        takeCodePoint(m_rest, length);
        m_rest.remove_prefix(length);
        return static_cast<char>(c);
    }
    bool takeText(std::string_view text) {
        const std::string_view rest = trimmedText(m_rest);
        if (!rest.starts_with(text)) return false;
        m_rest = trimmedText(rest.substr(text.size()));
        return true;
    }

    /// Of (1.50) or $(1.50), which are negative.
    bool takeOpeningBracket() {
        if (m_rest.find('(') <= longestCurrencySign) takeCurrency();
        return takeText("(");
    }

    bool takeSign() {
        if (peek() != '-' && peek() != '+') return false;
        m_negative = take() == '-';
        m_rest = trimmedText(m_rest);
        return true;
    }

    bool takeCurrency() {
        const std::string_view sign = m_rest.substr(0, m_rest.find_first_of("0123456789 .,+-("));
        if (sign.size() > 2 * longestCurrencySign || !isCurrency(trimmedText(sign))) return false;
        m_cell.unit = trimmedText(sign);
        return takeText(m_cell.unit);
    }

    /// With their marks and separators.
    bool takeDigits() {
        for (;;) {
            const auto plainDigits = std::ranges::find_if_not(m_rest, isAsciiDigit) - m_rest.begin();
            m_digits += m_rest.substr(0, plainDigits);
            m_rest.remove_prefix(plainDigits);
            const char32_t c = peek();
            const bool separator = c == ',' || ((c == ' ' || c == '\'') && !m_digits.empty());
            if (!isAsciiDigit(c) && c != '.' && !(separator && isAsciiDigit(peek(1)))) break;
            m_digits += take();
        }
        return std::ranges::any_of(m_digits, isAsciiDigit);
    }

    void takeUncertainty() {
        const std::size_t end = m_rest.find_first_not_of("0123456789", 1);
        if (m_rest.starts_with('(') && end > 1 && end != std::string_view::npos && m_rest[end] == ')') {
            m_rest.remove_prefix(end + 1);
            m_cell.uncertain = true;
        } else if (takeText("±") || takeText("+/-")) {
            while (isAsciiDigit(peek()) || peek() == '.' || peek() == ',') take();
            skipOwnExponent();
            m_cell.uncertain = true;
        }
    }

    /// In 12.5 ± 3e-2 the exponent is the uncertainty's, while a "× 10^n" that follows is of both numbers.
    void skipOwnExponent() {
        const int digitsFrom = peek(1) == '-' || peek(1) == '+' ? 2 : 1;
        if ((peek() != 'e' && peek() != 'E') || !isAsciiDigit(peek(digitsFrom))) return;
        for (int taken = 0; taken < digitsFrom || isAsciiDigit(peek()); ++taken) take();
    }

    bool takeExponent() {
        const std::string_view before = m_rest;
        const bool letter = std::u32string_view(U"eEdD").find(peek()) != std::u32string_view::npos;
        // Fortran drops the letter when the exponent has three digits.
        const bool bare =
            m_rest.size() == 4 && (peek() == '-' || peek() == '+') && m_digits.find('.') <= 1 && m_digits.size() > 4;
        bool raised = false;
        bool barePower = false;  // 10³
        if (letter) {
            take();
        } else if (m_digits == "10" && (superscriptValue(peek()) != 0 || peek() == '^')) {
            raised = !takeText("^");
            barePower = true;
        } else if (!bare && !takeText("*^")) {
            const bool times = takeText("×") || takeText("x") || takeText("*") || takeText("·");
            if (!times || !takeText("10")) {
                m_rest = before;
                return false;
            }
            raised = !takeText("^") && !takeText("**");
        }
        const auto next = [&] { return raised ? static_cast<char32_t>(superscriptValue(peek())) : peek(); };
        const bool negative = next() == '-';
        if (negative || next() == '+') take();
        if (!isAsciiDigit(next())) {
            m_rest = before;
            return false;
        }
        for (; isAsciiDigit(next()); take()) m_exponent = std::min<int>(10 * m_exponent + (next() - '0'), hugeExponent);
        if (negative) m_exponent = -m_exponent;
        if (barePower) m_digits = "1";
        return true;
    }

    bool takeUnit() {
        const std::string_view unit = trimmedText(m_rest);
        if (unit.empty()) return true;
        if (!m_cell.unit.empty()) return false;
        if (m_digits == "1" && m_rest.starts_with('/')) return false;  // 1/T is a name
        m_cell.unit = unit == "％" ? "%" : unit;
        if (m_cell.unit == "%") m_exponent -= 2;
        // A digit after a unit is an exponent in m2 or s-1, but not in 5 ft 10 or 1h30.
        const std::size_t digit = unit.find_first_of("0123456789");
        const bool secondNumber =
            digit != std::string_view::npos && (digit == 0 || unit[digit - 1] == ' ' || unit[digit] > '3' ||
                                                (digit + 1 < unit.size() && isAsciiDigit(unit[digit + 1])));
        return !secondNumber && unit[0] != '-' && isUnit(m_cell.unit);
    }

    /// Leaves the digits with at most a decimal point.
    bool resolveMarks(bool scaled) {
        std::size_t mark = m_digits.find_last_of(".,");
        if (mark != std::string::npos && m_digits.find(m_digits[mark]) != mark) {
            m_cell.decimalMark = m_digits[mark] == '.' ? ',' : '.';
            mark = std::string::npos;
        }
        const std::string whole = m_digits.substr(0, mark);
        if (!isGrouped(whole)) return false;
        if (mark != std::string::npos) {
            if (m_digits.find_first_not_of("0123456789", mark + 1) != std::string::npos) return false;
            const bool mayGroup = m_digits.size() == mark + 4 && mark >= 1 && mark <= 3 && m_digits[0] != '0';
            (mayGroup && !scaled && m_exponent == 0 ? m_cell.doubtfulMark : m_cell.decimalMark) = m_digits[mark];
            m_digits[mark] = 'p';
        }
        std::erase_if(m_digits, [](char c) { return !isAsciiDigit(c) && c != 'p'; });
        std::ranges::replace(m_digits, 'p', '.');
        return true;
    }

    std::string_view m_rest;
    Cell m_cell;
    std::string m_digits;
    int m_exponent = 0;
    bool m_negative = false;
};

}  // namespace

Cell readWrittenNumber(std::string_view text) {
    const auto mayBeDigit = [](char c) { return isAsciiDigit(c) || static_cast<unsigned char>(c) >= 0x80; };
    if (text.size() > longestWrittenNumber || std::ranges::none_of(text, mayBeDigit)) return {Cell::Text};
    return WrittenNumber(text).read();
}

}  // namespace blockfit::reader
