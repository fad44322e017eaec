#include "core/formula/parse_names.h"

#include "core/base/code_points.h"
#include "core/formula/symbols.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace blockfit {
namespace {

constexpr std::pair<std::string_view, std::string_view> functionAliases[] = {
    {"ln", "log"},        {"lg", "log10"},      {"arcsin", "asin"},   {"arccos", "acos"}, {"arctan", "atan"},
    {"arcsinh", "asinh"}, {"arccosh", "acosh"}, {"arctanh", "atanh"}, {"fabs", "abs"},    {"power", "pow"},
    {"arctan2", "atan2"}, {"sgn", "sign"},      {"minimum", "min"},   {"maximum", "max"}, {"heaviside", "step"}};

constexpr TypedFunction derivedFunctions[] = {{"pow", "a^b", 2},
                                              {"square", "a^2"},
                                              {"log2", "log(a)/log(2)"},
                                              {"log1p", "log(1 + a)"},
                                              {"expm1", "exp(a) - 1"},
                                              {"sec", "1/cos(a)"},
                                              {"csc", "1/sin(a)"},
                                              {"cot", "1/tan(a)"},
                                              {"sech", "1/cosh(a)"},
                                              {"csch", "1/sinh(a)"},
                                              {"coth", "1/tanh(a)"},
                                              {"asinh", "log(a + sqrt(a^2 + 1))"},
                                              {"acosh", "log(a + sqrt(a^2 - 1))"},
                                              {"atanh", "log((1 + a)/(1 - a))/2"},
                                              {"sign", "step(a) - step(-a)"},
                                              {"hypot", "sqrt(a^2 + b^2)", 2},
                                              {"atan2", "2*atan(a/(sqrt(a^2 + b^2) + b))", 2}};

/// A longer word is not tried as a product of names.
constexpr std::size_t longestProductWord = 40;

int indexIn(std::span<const std::string> list, std::string_view word) {
    const auto found = std::ranges::find(list, word);
    return found == list.end() ? -1 : static_cast<int>(found - list.begin());
}

/// Of the only name that is `word` but for its unit, which is how formulas are shown.
int indexWithoutUnit(std::span<const std::string> names, std::string_view word) {
    if (std::ranges::count(names, word, withoutUnit) != 1) return -1;
    return static_cast<int>(std::ranges::find(names, word, withoutUnit) - names.begin());
}

std::string withPlainSubscripts(std::string_view word) {
    std::u32string points = toCodePoints(word);
    for (char32_t& c : points)
        if (c >= U'₀' && c <= U'₉') c = c - U'₀' + '0';
    return fromCodePoints(points);
}

}  // namespace

std::optional<TypedFunction> typedFunction(std::string_view name) {
    std::string lower = lowerCased(name);
    for (const auto& [alias, usual] : functionAliases)
        if (lower == alias) lower = usual;
    if (const std::optional<Op> op = functionNamed(lower)) return TypedFunction{functionName(*op), {}, arity(*op), *op};
    for (const TypedFunction& function : derivedFunctions)
        if (function.name == lower) return function;
    return std::nullopt;
}

WordMeaning NameLookup::variableOrPi(const std::string& word) const {
    int index = indexIn(m_options.symbols, word);
    if (index < 0 && word == "pi") return {WordMeaning::Pi, word};
    if (index < 0) index = indexIn(m_options.names, word);
    if (index < 0) index = indexIn(m_options.symbols, withPlainSubscripts(word));
    if (index < 0) index = indexWithoutUnit(m_options.names, word);
    if (index >= 0) return {WordMeaning::Variable, word, index};
    const bool isPi = word == "π" || word == "𝜋" || word == "Pi" || word == "PI" || word == "_pi" || word == "M_PI";
    return {isPi ? WordMeaning::Pi : WordMeaning::Unknown, word};
}

std::vector<WordMeaning> NameLookup::meanings(const FormulaToken& word, const FormulaToken& next) const {
    const std::string& text = word.text;
    if (word.kind == FormulaToken::QuotedName) {
        int index = indexIn(m_options.names, text);
        if (index < 0) index = indexIn(m_options.symbols, text);
        if (index < 0) index = indexWithoutUnit(m_options.names, text);
        return {{index < 0 ? WordMeaning::Unknown : WordMeaning::Variable, text, index}};
    }
    std::optional<TypedFunction> function = typedFunction(text);
    const bool beforeBracket = next.sign == '(' || next.sign == '[' || next.sign == '{';
    // `gamma` and `step` are more often quantities than functions.
    if (function && function->definition.empty() && !isReservedFunction(function->name) && function->op != Op::Min &&
        function->op != Op::Max && (!beforeBracket || variableOrPi(text).kind == WordMeaning::Variable))
        function.reset();
    if (function && (word.radical || (beforeBracket && !next.spaced))) return {{WordMeaning::Function, text}};
    const WordMeaning whole = variableOrPi(text);
    if (whole.kind != WordMeaning::Unknown) return {whole};
    if (text == "e" || text == "_e" || text == "ℯ") return {{WordMeaning::Euler, text}};
    if (function) {
        // `max` and `power` are also what people call their parameters.
        const bool beforeOperand = beforeBracket || (next.kind != FormulaToken::Sign && next.kind != FormulaToken::End);
        return {
            {isReservedFunction(function->name) || beforeOperand ? WordMeaning::Function : WordMeaning::Unknown, text}};
    }
    std::vector<WordMeaning> parts = product(text, next.sign == '^');
    if (!parts.empty() && (parts.back().kind != WordMeaning::Function || beforeBracket)) return parts;

    constexpr std::string_view pi = "π";
    if (text.starts_with(pi) && text.size() > pi.size() && isAsciiLetter(text[pi.size()]))
        return {{WordMeaning::Pi, std::string(pi)}, {WordMeaning::Unknown, text.substr(pi.size())}};
    return {whole};
}

std::vector<WordMeaning> NameLookup::product(const std::string& word, bool raised) const {
    if (word.size() > longestProductWord) return {};
    std::vector<std::vector<WordMeaning>> from(word.size() + 1);  // how the rest of the word reads from each byte
    for (std::size_t start = word.size(); start-- > 0;) {
        for (std::size_t end = word.size(); end > start && from[start].empty(); --end) {
            if (end < word.size() && from[end].empty()) continue;
            WordMeaning part = variableOrPi(word.substr(start, end - start));
            if (part.kind == WordMeaning::Unknown) {
                if (isReservedFunction(part.text) || part.text == "ln") part.kind = WordMeaning::Function;
                if (part.text == "e" && raised && end == word.size()) part.kind = WordMeaning::Euler;
            }
            if (part.kind == WordMeaning::Unknown) continue;
            from[start] = from[end];
            from[start].insert(from[start].begin(), part);
        }
    }
    return from[0];
}

std::vector<WordMeaning> NameLookup::asCoefficient(const std::string& word) const {
    std::size_t split = 0;
    takeCodePoint(word, split);
    while (split < word.size() && isAsciiDigit(word[split])) ++split;
    const WordMeaning rest = variableOrPi(word.substr(split));
    if (split == word.size() || rest.kind != WordMeaning::Variable) return {};
    return {variableOrPi(word.substr(0, split)), rest};
}

std::string NameLookup::advice(const std::string& name) const {
    constexpr std::size_t mostListed = 12;
    const std::span<const std::string> symbols = m_options.symbols;
    const std::string lower = lowerCased(name);
    for (const std::string& symbol : symbols)
        if (lowerCased(symbol) == lower) return fmt::format("Did you mean {}?", inQuotes(symbol));
    if (symbols.empty()) return "Only numbers, pi and e can be used here.";
    return fmt::format("The variables are {}{}.", fmt::join(symbols.first(std::min(symbols.size(), mostListed)), ", "),
                       symbols.size() > mostListed ? " and others" : "");
}

bool naturallyBefore(std::string_view left, std::string_view right) {
    const auto key = [](std::string_view name) {
        constexpr std::size_t paddedDigits = 20;
        std::string padded;
        std::size_t digits = 0;
        for (const char c : withPlainSubscripts(name) + '\0') {
            if (!isAsciiDigit(c) && digits > 0 && digits < paddedDigits)
                padded.insert(padded.size() - digits, paddedDigits - digits, '0');
            digits = isAsciiDigit(c) ? digits + 1 : 0;
            padded += c;
        }
        return std::pair(lowerCased(padded), name);
    };
    return key(left) < key(right);
}

}  // namespace blockfit
