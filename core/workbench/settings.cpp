#include "core/workbench/settings.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/workbench/knowledge_words.h"
#include "core/workbench/option_texts.h"

#include <algorithm>
#include <array>
#include <fmt/format.h>

namespace blockfit {
namespace {

using SettingText = const std::string&;

struct SettingWord {
    std::string_view word;
    void (*apply)(CallSettings& asked, SettingText value) = nullptr;
};

RecipeStep unitStepOf(SettingText text) {
    const std::size_t sign = text.rfind('=');
    if (sign == std::string::npos) throw InputError("Write COLUMN=UNIT.");
    return {StepKind::Unit, std::string(trimmedText(text.substr(0, sign))), text.substr(sign + 1)};
}

int orderOf(SettingText text) {
    if (text != "1" && text != "2") throw InputError("Give 1 or 2.");
    return text == "1" ? 1 : 2;
}

// clang-format off
constexpr auto settingWords = std::to_array<SettingWord>({
    {"target", [](CallSettings& asked, SettingText name) { asked.columns.target = name; }},
    {"input", [](CallSettings& asked, SettingText name) { asked.columns.inputs.push_back(name); }},
    {"ignore", [](CallSettings& asked, SettingText name) { asked.columns.ignored.push_back(name); }},
    {"error-bars", [](CallSettings& asked, SettingText name) { asked.columns.errorBars = name; }},
    {"input-error-bars", [](CallSettings& asked, SettingText pair) { asked.columns.inputErrorBars.push_back(pair); }},
    {"weights", [](CallSettings& asked, SettingText name) { asked.columns.weights = name; }},
    {"no-error-bars", [](CallSettings& asked, SettingText) { asked.columns.guessErrorBars = false; }},
    {"group", [](CallSettings& asked, SettingText name) { asked.columns.group = name; }},
    {"unit", [](CallSettings& asked, SettingText text) { asked.units.push_back(unitStepOf(text)); }},
    {"functions", [](CallSettings& asked, SettingText text) { asked.search.functions = functionsValue(text); }},
    {"template", [](CallSettings& asked, SettingText text) { asked.search.templates.push_back(templateValue(text)); }},
    {"from", [](CallSettings& asked, SettingText file) { asked.from = file; }},
    {"law", [](CallSettings& asked, SettingText name) { asked.law = name; }},
    {"start", [](CallSettings& asked, SettingText text) { asked.starts.insert(startValue(text)); }},
    {"clock", [](CallSettings& asked, SettingText name) { asked.dynamics.clock = name; }},
    {"run", [](CallSettings& asked, SettingText name) { asked.dynamics.run = name; }},
    {"state", [](CallSettings& asked, SettingText name) { asked.dynamics.states.push_back(name); }},
    {"order", [](CallSettings& asked, SettingText text) { asked.dynamics.order = orderOf(text); }},
});
// clang-format on

/// `known` is null unless the word is one of knowledge.
bool appliesTo(CallKind call, std::string_view word, const KnowledgeWord* known) {
    const bool onColumns =
        isListed(word, "|target|input|ignore|error-bars|input-error-bars|weights|no-error-bars|group|unit|");
    const bool onSearch = isListed(word, "|functions|template|from|");
    switch (call) {
    case CallKind::Search: return onColumns || onSearch || known != nullptr;
    case CallKind::Fit: return onColumns || isListed(word, "|law|start|") || (known != nullptr && known->forFits);
    case CallKind::BlackBox: return onSearch || known != nullptr;
    case CallKind::Dynamics: break;
    }
    return isListed(word, "|clock|run|state|order|input|ignore|unit|functions|template|increasing|decreasing|require|"
                          "within|no-poles|max-size|consistent-units|");
}

template <typename Word>
const Word* wordAmong(std::span<const Word> words, std::string_view word) {
    const auto found = std::ranges::find(words, word, &Word::word);
    return found == words.end() ? nullptr : &*found;
}

}  // namespace

CallSettings readSettings(const SettingWords& words, CallKind call, SearchOptions search) {
    constexpr std::array<std::string_view, 4> callNames = {"a search of a table", "a fit of a given formula",
                                                           "a search of a function", "differential equations"};
    CallSettings asked{std::move(search)};
    for (const auto& [word, value] : words) {
        const auto* setting = wordAmong<SettingWord>(settingWords, word);
        const KnowledgeWord* known = wordAmong(knowledgeWords(), word);
        if (setting == nullptr && known == nullptr) throw InputError("There is no setting " + inQuotes(word) + ".");
        if (!appliesTo(call, word, known))
            throw InputError(fmt::format("The setting {} does not apply to {}.", inQuotes(word),
                                         callNames[static_cast<std::size_t>(call)]));
        try {
            setting != nullptr ? setting->apply(asked, value) : known->apply(asked.knowledge, value);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: {}", word, error.what()));
        }
    }
    asked.dynamics.drives = asked.columns.inputs;
    asked.dynamics.ignored = asked.columns.ignored;
    if (const auto fault = asked.search.firstProblem()) throw InputError(*fault);
    return asked;
}

}  // namespace blockfit
