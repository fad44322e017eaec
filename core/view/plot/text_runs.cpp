#include "core/view/plot/text_runs.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/notation/notation.h"
#include "core/units/unit.h"

#include <algorithm>
#include <utility>

namespace blockfit {
namespace {

void addRun(std::vector<TextRun>& runs, TextRun run) {
    if (run.text.empty()) return;
    if (!runs.empty() && runs.back().italic == run.italic && runs.back().level == run.level)
        runs.back().text += run.text;
    else
        runs.push_back(std::move(run));
}

std::string scriptText(std::u32string text) {
    std::ranges::replace(text, U'-', U'−');
    return fromCodePoints(text);
}

/// How many characters at the start of `rest` are a script, which is added.
std::size_t takeScript(std::u32string_view rest, std::vector<TextRun>& runs) {
    if (const char raised = superscriptValue(rest[0]); raised != 0) {
        addRun(runs, {scriptText({static_cast<char32_t>(raised)}), false, TextRun::Level::Raised});
        return 1;
    }
    if (rest[0] != U'^' && rest[0] != U'_') return 0;
    const TextRun::Level level = rest[0] == U'^' ? TextRun::Level::Raised : TextRun::Level::Lowered;
    if (const std::size_t close = rest.find(U'}'); rest.substr(1).starts_with(U'{') && close != std::u32string::npos) {
        addRun(runs, {scriptText(std::u32string(rest.substr(2, close - 2))), false, level});
        return close + 1;
    }
    const std::size_t digits = rest.substr(1).starts_with(U'-') ? 2 : 1;
    const std::size_t end = std::min(rest.size(), rest.find_first_not_of(U"0123456789.", digits));
    if (level == TextRun::Level::Lowered || end <= digits) return 0;
    addRun(runs, {scriptText(std::u32string(rest.substr(1, end - 1))), false, level});
    return end;
}

/// The same for a word.
std::size_t takeWord(std::u32string_view rest, bool withSymbols, std::vector<TextRun>& runs) {
    constexpr char32_t firstAccented = 0xc0;
    constexpr char32_t lastLetter = 0x1fff;
    const auto inWord = [&](std::size_t at) {
        const char32_t c = rest[at];
        return isAsciiLetter(c) || isAsciiDigit(c) || (c >= firstAccented && c <= lastLetter && c != U'×') ||
               (c == U'_' && !rest.substr(at).starts_with(U"_{"));
    };
    std::size_t length = 0;
    while (length < rest.size() && inWord(length)) ++length;
    const std::string word = fromCodePoints(rest.substr(0, std::max<std::size_t>(length, 1)));
    const bool article = word == "a" && rest.size() > 2 && rest[1] == U' ' && isAsciiLetter(rest[2]);
    if (const NameParts name = splitName(word); withSymbols && name.letter && !article) {
        addRun(runs, {name.base, true});
        addRun(runs, {name.subscript, false, TextRun::Level::Lowered});
    } else {
        addRun(runs, {word});
    }
    return std::max<std::size_t>(length, 1);
}

void addRuns(std::vector<TextRun>& runs, std::string_view text, bool withSymbols) {
    const std::u32string points = toCodePoints(text);
    for (std::u32string_view rest = points; !rest.empty();) {
        const std::size_t script = takeScript(rest, runs);
        rest.remove_prefix(script > 0 ? script : takeWord(rest, withSymbols, runs));
    }
}

}  // namespace

std::vector<TextRun> labelRuns(std::string_view label) {
    const std::string text = oneLine(label);
    const std::string unit = unitInName(text);
    const std::size_t unitStart = unit.empty() ? text.size() : std::min(text.size(), text.rfind(unit));
    std::vector<TextRun> runs;
    addRuns(runs, text.substr(0, unitStart), true);
    addRuns(runs, text.substr(unitStart), false);
    return runs;
}

std::vector<TextRun> unitRuns(std::string_view unit) {
    std::vector<TextRun> runs;
    addRuns(runs, unit, false);
    return runs;
}

std::vector<TextRun> numberRuns(std::string_view number) {
    const std::size_t power = number.find('e');
    std::vector<TextRun> runs;
    addRuns(runs, number.substr(0, power), false);
    if (power == std::string_view::npos) return runs;
    addRun(runs, {"×10"});
    addRun(runs, {std::string(number.substr(power + 1)), false, TextRun::Level::Raised});
    return runs;
}

double estimatedWidth(std::span<const TextRun> runs) {
    constexpr char32_t firstIdeograph = 0x2e80;
    double width = 0;
    for (const TextRun& run : runs)
        for (const char32_t c : toCodePoints(run.text)) {
            const bool narrow = std::u32string_view(U" .,:;()[]/fijlrt").find(c) != std::u32string_view::npos;
            const bool wide = (c >= U'A' && c <= U'Z') || c == U'm' || c == U'w' || c == U'%';
            width += run.size() * (narrow ? 0.3 : wide ? 0.78 : c >= firstIdeograph ? 1 : 0.57);
        }
    return width;
}

}  // namespace blockfit
