#include "core/formula/parse_tokens.h"

#include "core/base/code_points.h"
#include "core/formula/parse.h"

#include <fmt/format.h>
#include <unicode/uchar.h>

#include <algorithm>
#include <charconv>

namespace blockfit {
namespace {

bool startsWord(char32_t c) {
    return c == '_' || u_isalpha(static_cast<UChar32>(c));
}

bool continuesWord(char32_t c) {
    return startsWord(c) || isAsciiDigit(c) || (c >= U'₀' && c <= U'₉') ||
           (U_GET_GC_MASK(static_cast<UChar32>(c)) & U_GC_M_MASK) != 0;
}

char32_t closingQuoteFor(char32_t c) {
    return c == '"' || c == '`' ? c : c == U'“' ? U'”' : 0;
}

char signFor(char32_t c) {
    if (std::u32string_view(U"×·⋅∙∗•").find(c) != std::u32string_view::npos) return '*';
    if (c == U'÷' || c == U'∕' || c == U'⁄') return '/';
    return std::u32string_view(U"+-*/^()[]{}|,").find(c) != std::u32string_view::npos ? static_cast<char>(c) : '\0';
}

class FormulaLexer {
public:
    explicit FormulaLexer(std::string_view text) : m_text(toCodePoints(text)) {}

    FormulaTokens run() {
        FormulaTokens result{takeLeftSide()};
        while (!m_text.empty() && (isInvisible(m_text.back()) || m_text.back() == ';')) m_text.pop_back();
        for (;;) {
            const std::size_t before = m_at;
            while (m_at < m_text.size() && isInvisible(m_text[m_at])) ++m_at;
            FormulaToken token{.position = m_at, .spaced = m_at > before};
            if (m_at < m_text.size()) take(token);
            result.tokens.push_back(std::move(token));
            if (result.tokens.back().kind == FormulaToken::End) return result;
            if (result.tokens.size() > maxFormulaTokens)
                failAtCharacter(before, fmt::format("the formula is too long. The limit is {} numbers, names, "
                                                    "operators and brackets.",
                                                    maxFormulaTokens));
        }
    }

private:
    [[nodiscard]] char32_t peek(std::size_t ahead = 0) const {
        return m_at + ahead < m_text.size() ? plainCharacter(m_text[m_at + ahead]) : 0;
    }
    [[nodiscard]] std::string typed(std::size_t from, std::size_t to) const {
        return fromCodePoints(std::u32string_view(m_text).substr(from, to - from));
    }

    /// MATLAB's .* ./ and .^
    [[nodiscard]] bool atElementwiseSign() const {
        return peek() == '.' && (peek(1) == '*' || peek(1) == '/' || peek(1) == '^');
    }

    std::string takeLeftSide() {
        char32_t closing = 0;
        for (std::size_t i = 0; i < m_text.size(); ++i) {
            const char32_t c = peek(i);
            if (closing != 0) {
                if (c == closing) closing = 0;
            } else if (c == '=') {
                const char32_t before = i > 0 ? peek(i - 1) : 0;
                if (before == '<' || before == '>' || before == '!' || peek(i + 1) == '=') break;
                m_at = i + 1;
                return std::string(trimmedText(typed(0, before == ':' ? i - 1 : i)));
            } else {
                closing = closingQuoteFor(c);
            }
        }
        return {};
    }

    void take(FormulaToken& token) {
        const char32_t c = peek();
        if (isAsciiDigit(c) || (c == '.' && isAsciiDigit(peek(1)))) return takeNumber(token);
        if (superscriptValue(c) != 0) return takeSuperscript(token);
        if (startsWord(c)) return takeWord(token);
        if (closingQuoteFor(c) != 0) return takeQuoted(token);
        if (c == U'√' || c == U'∛') {
            token.kind = FormulaToken::Word;
            token.text = c == U'√' ? "sqrt" : "cbrt";
            token.radical = true;
            ++m_at;
            return;
        }
        if (atElementwiseSign()) ++m_at;
        token.kind = FormulaToken::Sign;
        token.sign = signFor(peek());
        if (token.sign == 0) refuseCharacter();
        if (peek() == '*' && peek(1) == '*') {
            token.sign = '^';
            ++m_at;
        }
        token.text = typed(token.position, ++m_at);
    }

    [[noreturn]] void refuseCharacter() const {
        const std::string shown = inQuotes(typed(m_at, m_at + 1));
        switch (peek()) {
        case '=': failAtCharacter(m_at, "'=' may stand only once, after the name of the result.");
        case '<':
        case '>':
        case '?': failAtCharacter(m_at, shown + " cannot be used: a formula has no comparisons or conditions.");
        case '\\': failAtCharacter(m_at, "LaTeX cannot be read. Write plain text, such as a/b or sqrt(x).");
        default: failAtCharacter(m_at, shown + " has no meaning in a formula.");
        }
    }

    static void setNumber(FormulaToken& token, std::string_view digits) {
        if (digits.starts_with('+')) digits.remove_prefix(1);
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), token.value);
        if (error == std::errc::result_out_of_range)
            failAtCharacter(token.position, inQuotes(token.text) + " is too large or too small for a number.");
        if (error != std::errc() || end != digits.data() + digits.size())
            failAtCharacter(token.position, inQuotes(token.text) + " is not a number.");
    }

    void takeNumber(FormulaToken& token) {
        std::string digits;
        const auto keep = [&] {
            digits += static_cast<char>(peek());
            ++m_at;
        };
        while (isAsciiDigit(peek()) || (peek() == '.' && !atElementwiseSign())) keep();
        const bool signedExponent = (peek(1) == '+' || peek(1) == '-') && isAsciiDigit(peek(2));
        if ((peek() == 'e' || peek() == 'E') && (signedExponent || isAsciiDigit(peek(1)))) {
            keep();
            keep();
            while (isAsciiDigit(peek())) keep();
        }
        token.kind = FormulaToken::Number;
        token.text = typed(token.position, m_at);
        setNumber(token, digits);
    }

    void takeSuperscript(FormulaToken& token) {
        std::string digits;
        for (; superscriptValue(peek()) != 0; ++m_at) digits += superscriptValue(peek());
        token.kind = FormulaToken::Superscript;
        token.text = typed(token.position, m_at);
        setNumber(token, digits);
    }

    void takeWord(FormulaToken& token) {
        for (const std::u32string_view module : {U"np.", U"numpy.", U"math.", U"Math.", U"std::"})
            if (m_text.compare(m_at, module.size(), module) == 0 && startsWord(peek(module.size())))
                m_at += module.size();
        std::u32string word;
        for (; continuesWord(peek()); ++m_at) word += peek();
        token.kind = FormulaToken::Word;
        token.text = fromCodePoints(word);
    }

    void takeQuoted(FormulaToken& token) {
        const std::size_t end = m_text.find(closingQuoteFor(peek()), m_at + 1);
        if (end == std::u32string::npos) failAtCharacter(m_at, "this quotation mark is never closed.");
        token.kind = FormulaToken::QuotedName;
        token.text = trimmedText(typed(m_at + 1, end));
        if (token.text.empty()) failAtCharacter(m_at, "there is no name between the quotation marks.");
        m_at = end + 1;
    }

    std::u32string m_text;
    std::size_t m_at = 0;
};

}  // namespace

FormulaTokens splitFormula(std::string_view text) {
    return FormulaLexer(text).run();
}

void failAtCharacter(std::size_t position, const std::string& cause) {
    throw InputError(fmt::format("At character {}: {}", position + 1, cause), position);
}

bool isOneWord(std::string_view name) {
    const std::u32string points = toCodePoints(name);
    return !points.empty() && startsWord(points[0]) && std::ranges::all_of(points, continuesWord);
}

}  // namespace blockfit
