#include "core/workbench/option.h"

#include "core/base/code_points.h"
#include "core/workbench/option_table.h"
#include "core/workbench/option_texts.h"

#include <algorithm>
#include <fmt/format.h>

namespace blockfit {
namespace {

const Option* findOption(std::string_view name, int calls) {
    for (const OptionSection& section : optionSections())
        for (const Option& option : section.options)
            if (option.name == name && (option.calls & calls) != 0) return &option;
    return nullptr;
}

std::string_view callText(Call call) {
    switch (call) {
    case SearchCall: return "a search of a table";
    case SimulatorCall: return "a search of a function";
    case FitCall: return "a fit of a given formula";
    case DynamicsCall: return "differential equations";
    case TargetsCall: return "a search for several targets";
    case ReadingCall: break;
    }
    return "reading a table";
}

}  // namespace

std::string Option::nameIn(FrontEnd frontEnd) const {
    std::string text(name);
    if (frontEnd == FrontEnd::CommandLine) return "--" + text;
    if (frontEnd == FrontEnd::Library) return text;
    std::ranges::replace(text, '-', '_');
    return keyword.value_or("").empty() ? text : std::string(*keyword);
}

std::string Option::defaultNumber() const {
    if (field.values == nullptr || (value.kind != ValueKind::Number && value.kind != ValueKind::Count)) return {};
    const OptionTexts texts = field.values({});
    return texts.empty() ? "" : texts.front();
}

void Option::read(CallSettings& asked, const std::string& text) const {
    try {
        apply(asked, text);
    } catch (const InputError& error) {
        const InputError shown = value.kind == ValueKind::Formula ? pointedAt(error, text) : error;
        throw shown.after(nameIn(asked.frontEnd) + ": ");
    }
}

const Option& optionNamed(std::string_view name, int calls) {
    const Option* option = findOption(name, calls);
    if (option == nullptr) throw InputError("There is no setting " + inQuotes(name) + ".");
    return *option;
}

CallSettings readSettings(const SettingWords& words, Call call, CallSettings asked) {
    for (const auto& [name, text] : words) {
        const Option* option = findOption(name, call);
        if (option == nullptr)
            throw InputError(fmt::format("The setting {} does not apply to {}.",
                                         inQuotes(optionNamed(name).nameIn(asked.frontEnd)), callText(call)));
        option->read(asked, text);
    }
    if (const auto fault = asked.search.firstProblem()) throw InputError(*fault);
    return asked;
}

}  // namespace blockfit
