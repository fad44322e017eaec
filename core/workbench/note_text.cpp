#include "core/workbench/note_text.h"

#include "core/base/code_points.h"
#include "core/workbench/option.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit {
namespace {

/// "--group 'batch'", "--no-replicates" or "group='batch'".
std::string optionWithValue(const Option& option, const std::string& value, FrontEnd frontEnd) {
    const std::string name = option.nameIn(frontEnd);
    if (option.value.kind == ValueKind::YesOrNo) return value == "no" ? fmt::format("--no-{}", option.name) : name;
    return name + (frontEnd == FrontEnd::Python ? '=' : ' ') + value;
}

std::string meansOf(const Remedy& remedy, FrontEnd frontEnd) {
    if (remedy.option.empty()) return {};
    const Option& option = optionNamed(remedy.option, ~DynamicsCall);  // whose "input" is a driving input
    if (frontEnd != FrontEnd::CommandLine && option.calls == ReadingCall) return {};
    if (frontEnd == FrontEnd::Python && option.keyword == "") return {};
    if (frontEnd == FrontEnd::Library) return "the setting " + inQuotes(option.name);
    std::vector<std::string> choices;
    choices.reserve(remedy.values.size());
    for (const std::string& value : remedy.values) choices.push_back(optionWithValue(option, value, frontEnd));
    return choices.empty() ? option.nameIn(frontEnd) : fmt::to_string(fmt::join(choices, " or "));
}

}  // namespace

std::string textFor(const Note& note, FrontEnd frontEnd) {
    return note.worded(meansOf(note.remedy, frontEnd));
}

std::string textFor(const InputError& error, FrontEnd frontEnd) {
    return fmt::to_string(fmt::join(textsFor(error.notes(), frontEnd), " "));
}

std::vector<std::string> textsFor(std::span<const Note> notes, FrontEnd frontEnd) {
    std::vector<std::string> texts;
    texts.reserve(notes.size());
    for (const Note& note : notes) texts.push_back(textFor(note, frontEnd));
    return texts;
}

}  // namespace blockfit
