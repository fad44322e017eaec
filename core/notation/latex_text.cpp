#include "core/notation/latex.h"
#include "core/notation/notation.h"

#include <fmt/format.h>
#include <unicode/normalizer2.h>
#include <unicode/unistr.h>

#include <map>

namespace blockfit {
namespace {

/// Characters with a command of their own. All work in LaTeX's default fonts, with no package.
const std::map<char32_t, std::string_view>& latexCommands() {
    static const std::map<char32_t, std::string_view> commands = {{U'\\', "\\textbackslash{}"},
                                                                  {U'{', "\\{"},
                                                                  {U'}', "\\}"},
                                                                  {U'$', "\\$"},
                                                                  {U'&', "\\&"},
                                                                  {U'#', "\\#"},
                                                                  {U'%', "\\%"},
                                                                  {U'_', "\\_"},
                                                                  {U'^', "\\textasciicircum{}"},
                                                                  {U'~', "\\textasciitilde{}"},
                                                                  {U'<', "\\textless{}"},
                                                                  {U'>', "\\textgreater{}"},
                                                                  {U'|', "\\textbar{}"},
                                                                  {U'"', "\\texttt{\\char34}"},
                                                                  {U'`', "{}`{}"},
                                                                  {U'\'', "'{}"},
                                                                  {U'ß', "\\ss{}"},
                                                                  {U'ø', "\\o{}"},
                                                                  {U'Ø', "\\O{}"},
                                                                  {U'æ', "\\ae{}"},
                                                                  {U'Æ', "\\AE{}"},
                                                                  {U'œ', "\\oe{}"},
                                                                  {U'Œ', "\\OE{}"},
                                                                  {U'ł', "\\l{}"},
                                                                  {U'Ł', "\\L{}"},
                                                                  {U'ı', "\\i{}"},
                                                                  {U'–', "--{}"},
                                                                  {U'—', "---{}"},
                                                                  {U'‘', "{}`{}"},
                                                                  {U'’', "'{}"},
                                                                  {U'“', "{}``"},
                                                                  {U'”', "''{}"},
                                                                  {U'£', "\\pounds{}"},
                                                                  {U'€', "\\texteuro{}"},
                                                                  {U'¥', "\\textyen{}"},
                                                                  {U'‰', "\\textperthousand{}"},
                                                                  {U'°', "$^\\circ$"},
                                                                  {U'±', "$\\pm$"},
                                                                  {U'×', "$\\times$"},
                                                                  {U'·', "$\\cdot$"},
                                                                  {U'⋅', "$\\cdot$"},
                                                                  {U'−', "$-$"},
                                                                  {U'∞', "$\\infty$"},
                                                                  {U'∂', "$\\partial$"},
                                                                  {U'∆', "$\\Delta$"},
                                                                  {U'√', "$\\surd$"},
                                                                  {U'≤', "$\\le$"},
                                                                  {U'≥', "$\\ge$"},
                                                                  {U'≈', "$\\approx$"},
                                                                  {U'→', "$\\to$"},
                                                                  {U'′', "$'$"},
                                                                  {U'ℓ', "$\\ell$"},
                                                                  {U'ħ', "$\\hbar$"},
                                                                  {U'ℏ', "$\\hbar$"},
                                                                  {U'⁻', "$^-$"},
                                                                  {U'⁺', "$^+$"},
                                                                  {U'⁄', "/"}};
    return commands;
}

/// The accent command for a combining mark, or 0.
char accentCommand(char32_t mark) {
    constexpr std::u32string_view marks = U"\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327";
    constexpr std::string_view commands = "`'^~=u.\"rHvc";
    const std::size_t index = marks.find(mark);
    return index == std::u32string_view::npos ? '\0' : commands[index];
}

std::optional<std::string> spellCharacter(char32_t code);

/// A character by its parts: ä is a with an accent, and ℃ is ° and C.
std::optional<std::string> spellDecomposed(char32_t code) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::Normalizer2* normalizer = icu::Normalizer2::getNFKDInstance(status);
    icu::UnicodeString parts;
    if (U_FAILURE(status) || !normalizer->getDecomposition(static_cast<UChar32>(code), parts)) return std::nullopt;
    std::string text;
    for (int i = 0; i < parts.length(); i = parts.moveIndex32(i, 1)) {
        const auto part = static_cast<char32_t>(parts.char32At(i));
        if (const char accent = accentCommand(part); accent != '\0' && text.size() == 1) {
            text = fmt::format("\\{}{{{}}}", accent, text == "i" ? "\\i" : text);
        } else if (const auto spelled = spellCharacter(part)) {
            text += *spelled;
        } else {
            return std::nullopt;
        }
    }
    return text;
}

std::optional<std::string> spellCharacter(char32_t code) {
    if (const auto found = latexCommands().find(code); found != latexCommands().end())
        return std::string(found->second);
    if (code < U' ' || code == 0x7f) return " ";
    if (code < 0x80) return std::string(1, static_cast<char>(code));
    if (const std::size_t digit = std::u32string_view(U"⁰¹²³⁴⁵⁶⁷⁸⁹").find(code); digit != std::u32string_view::npos)
        return fmt::format("$^{}$", digit);
    if (code >= U'₀' && code <= U'₉') return fmt::format("$_{}$", static_cast<int>(code - U'₀'));
    std::string letter;
    icu::UnicodeString(static_cast<UChar32>(code)).toUTF8String(letter);
    if (const std::string_view name = greekName(letter); !name.empty()) return fmt::format("$\\{}$", name);
    return spellDecomposed(code);
}

/// Accents typed apart from their letters are joined to them first.
std::u32string composedCharacters(std::string_view text) {
    icu::UnicodeString wide = icu::UnicodeString::fromUTF8(text);
    UErrorCode status = U_ZERO_ERROR;
    if (const icu::Normalizer2* normalizer = icu::Normalizer2::getNFCInstance(status); U_SUCCESS(status))
        wide = normalizer->normalize(wide, status);
    std::u32string codes;
    for (int i = 0; i < wide.length(); i = wide.moveIndex32(i, 1)) codes += static_cast<char32_t>(wide.char32At(i));
    return codes;
}

}  // namespace

std::string latexText(std::string_view text) {
    std::string result;
    for (const char32_t code : composedCharacters(text)) {
        const bool opensQuote = code == U'\'' && result.ends_with(' ');
        const std::string spelled = spellCharacter(opensQuote ? U'‘' : code)
                                        .value_or(fmt::format("[U+{:04X}]", static_cast<std::uint32_t>(code)));
        // Keeps TeX from reading -- as a dash, and $$ as the start of a display.
        if (!result.empty() && result.back() == spelled[0] && (spelled[0] == '-' || spelled[0] == '$')) result += "{}";
        result += spelled;
    }
    return result;
}

bool latexCanSet(std::string_view text) {
    for (const char32_t code : composedCharacters(text))
        if (!spellCharacter(code)) return false;
    return true;
}

}  // namespace blockfit
