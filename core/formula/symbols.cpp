#include "core/formula/symbols.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/formula/expression.h"

#include <unicode/translit.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <unordered_set>

namespace blockfit {
namespace {

constexpr std::size_t longestMadeSymbol = 48;  // MATLAB allows 63 characters

constexpr std::string_view codeKeywords =
    "|False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|"
    "if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield|np|"
    "auto|bool|case|char|const|default|do|double|enum|extern|false|float|goto|inline|int|long|register|restrict|short|"
    "signed|sizeof|static|struct|switch|true|typedef|union|unsigned|void|volatile|pow|fabs|NAN|INFINITY|NULL|"
    "catch|classdef|elseif|end|function|otherwise|parfor|persistent|spmd|nthroot|";

constexpr std::string_view greekLetterNames[] = {
    "alpha", "beta",    "gamma", "delta", "epsilon", "zeta",  "eta", "theta",   "iota", "kappa", "lambda", "mu",   "nu",
    "xi",    "omicron", "pi",    "rho",   "sigma",   "sigma", "tau", "upsilon", "phi",  "chi",   "psi",    "omega"};

constexpr std::pair<char32_t, std::string_view> letterSpellings[] = {
    {U'ä', "ae"},      {U'ö', "oe"},    {U'ü', "ue"},      {U'Ä', "Ae"},    {U'Ö', "Oe"},
    {U'Ü', "Ue"},      {U'ß', "ss"},    {U'µ', "mu"},      {U'ϑ', "theta"}, {U'ϕ', "phi"},
    {U'ϵ', "epsilon"}, {U'∆', "Delta"}, {0x2126, "Omega"}, {U'ħ', "hbar"},  {U'°', "_"}};

bool isIdentifierCharacter(char c) {
    return isAsciiLetter(c) || isAsciiDigit(c) || c == '_';
}

bool isIdentifier(std::string_view name) {
    return !name.empty() && !isAsciiDigit(name[0]) && std::ranges::all_of(name, isIdentifierCharacter);
}

bool isReservedWord(std::string_view name) {
    return name == "pi" || isReservedFunction(name) || isListed(name, codeKeywords);
}

bool isGreekCharacter(char32_t c) {
    return c >= U'Ά' && c <= U'ώ';
}

/// A Greek letter is spelled out where it is a symbol, but not where it is part of a Greek word.
std::string spelledOut(std::string_view name) {
    const std::u32string points = toCodePoints(name);
    constexpr int mostGreekSymbols = 3;
    const bool greekWord = std::ranges::count_if(points, isGreekCharacter) > mostGreekSymbols;
    std::string text;
    for (const char32_t c : points) {
        const auto* special = std::ranges::find(letterSpellings, c, &std::pair<char32_t, std::string_view>::first);
        if (special != std::end(letterSpellings)) {
            text += special->second;
        } else if (!greekWord && c >= U'α' && c <= U'ω') {
            text += greekLetterNames[c - U'α'];
        } else if (!greekWord && c >= U'Α' && c <= U'Ω') {
            const std::string_view letter = greekLetterNames[c - U'Α'];
            (text += static_cast<char>(letter[0] - 'a' + 'A')) += letter.substr(1);
        } else if (c >= U'₀' && c <= U'₉') {
            text += static_cast<char>(c - U'₀' + '0');
        } else if (superscriptValue(c) != 0) {
            text += superscriptValue(c);
        } else {
            text += fromCodePoints({&c, 1});
        }
    }
    return text;
}

/// Other scripts in Latin letters, without accents.
std::string romanised(const std::string& text) {
    if (std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; })) return text;
    static std::mutex mutex;  // the rules are slow to build, and serve one thread at a time
    const std::scoped_lock lock(mutex);
    UErrorCode status = U_ZERO_ERROR;
    static const std::unique_ptr<icu::Transliterator> rules(
        icu::Transliterator::createInstance("NFKC; Any-Latin; Latin-ASCII", UTRANS_FORWARD, status));
    if (!rules) return text;
    icu::UnicodeString letters = icu::UnicodeString::fromUTF8(text);
    rules->transliterate(letters);
    std::string result;
    letters.toUTF8String(result);
    std::erase(result, '\'');  // the soft sign, which parts no words
    return result;
}

/// May be empty.
std::string identifierFrom(std::string_view name) {
    std::string symbol;
    for (const char c : romanised(spelledOut(name.substr(0, 4 * longestMadeSymbol)))) {
        if (isAsciiLetter(c) || isAsciiDigit(c))
            symbol += c;
        else if (!symbol.empty() && symbol.back() != '_')
            symbol += '_';
    }
    symbol.resize(std::min(symbol.size(), longestMadeSymbol));
    if (symbol.ends_with('_')) symbol.pop_back();
    return !symbol.empty() && isAsciiDigit(symbol[0]) ? "x" + symbol : symbol;
}

}  // namespace

std::string_view withoutUnit(std::string_view name) {
    const std::size_t unit = std::min({name.find('['), name.find(" ("), name.find("（")});
    return unit == 0 ? name : trimmedText(name.substr(0, unit));
}

std::vector<std::string> makeSymbols(std::span<const std::string> names) {
    std::vector<std::string> symbols(names.size());
    std::unordered_set<std::string> taken;
    std::unordered_map<std::string, int> shortNames;
    for (std::size_t i = 0; i < names.size(); ++i) {
        ++shortNames[std::string(withoutUnit(names[i]))];
        if (isIdentifier(names[i]) && !isReservedWord(names[i]) && taken.insert(names[i]).second) symbols[i] = names[i];
    }
    std::unordered_map<std::string, int> repeats;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (!symbols[i].empty()) continue;
        const std::string shortName(withoutUnit(names[i]));
        std::string stem = identifierFrom(shortNames[shortName] == 1 ? shortName : names[i]);
        if (stem.empty()) stem = "x" + std::to_string(i + 1);
        symbols[i] = isReservedWord(stem) ? stem + "_" : stem;
        while (!taken.insert(symbols[i]).second) symbols[i] = stem + "_" + std::to_string(++repeats[stem] + 1);
    }
    return symbols;
}

}  // namespace blockfit
