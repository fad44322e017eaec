#include "core/workbench/knowledge_words.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/laws/law.h"

#include <algorithm>
#include <charconv>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit {
namespace {

using Text = const std::string&;

ErrorKind errorKindCalled(std::string_view word) {
    const auto* found = std::ranges::find(errorKindWords, word);
    if (found == errorKindWords.end())
        throw InputError(fmt::format("{} is not one of {}.", inQuotes(word), fmt::join(errorKindWords, ", ")));
    return static_cast<ErrorKind>(found - errorKindWords.begin());
}

int sizeFrom(std::string_view text) {
    int size = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size);
    if (error != std::errc() || end != text.data() + text.size() || size < 1)
        throw InputError(inQuotes(text) + " is not a whole number above 0.");
    return size;
}

// clang-format off
constexpr auto allKnowledgeWords = std::to_array<KnowledgeWord>({
    {"shared", "NAME", "A parameter that all groups share (repeatable)", true,
     [](Knowledge& known, Text name) { known.shared.push_back(name); }},
    {"by-group", "NAME", "A parameter of which each has its own (repeatable)", true,
     [](Knowledge& known, Text name) { known.byGroup.push_back(name); }},
    {"random", "NAME", "One that each group draws from a population (repeatable)", true,
     [](Knowledge& known, Text name) { known.random.push_back(name); }},
    {"ceiling", "VALUE", "The detector's highest reading, or none [from the rows]", true,
     [](Knowledge& known, Text text) { known.ceiling = parseCeiling(text); }},
    {"errors", "KIND", "absolute, relative, logarithmic, counts or yes-or-no", true,
     [](Knowledge& known, Text word) { known.errors = errorKindCalled(word); }},
    {"bound", "NAME=LOW:HIGH", "A parameter's range; an end may be empty (repeatable)", true,
     [](Knowledge& known, Text text) { known.parameters.push_back(parseParameterRange(text)); }},
    {"laws", "FILE", "Your own laws, in the format of the catalogue", true,
     [](Knowledge& known, Text file) { known.ownLaws += readLaws(file) + "\n\n"; }},
    {"increasing", "COLUMN", "The formula never falls as it grows (repeatable)", false,
     [](Knowledge& known, Text name) { known.increasing.push_back(name); }},
    {"decreasing", "COLUMN", "The formula never rises as it grows (repeatable)", false,
     [](Knowledge& known, Text name) { known.decreasing.push_back(name); }},
    {"require", "COLUMN", "The formula uses it (repeatable)", false,
     [](Knowledge& known, Text name) { known.required.push_back(name); }},
    {"within", "LOW:HIGH", "The formula stays in this range; an end may be empty", false,
     [](Knowledge& known, Text text) { known.target = parseValueRange(text); }},
    {"no-poles", "", "The formula is defined and finite throughout the ranges", false,
     [](Knowledge& known, Text) { known.noPoles = true; }},
    {"max-size", "N", "The most inputs, functions and constants in it", false,
     [](Knowledge& known, Text text) { known.largestSize = sizeFrom(text); }},
    {"consistent-units", "", "No constant has a dimension", false,
     [](Knowledge& known, Text) { known.consistentUnits = true; }},
    {"partial", "FORMULA", "With unknown functions, as in m*g*h + f(v)", false,
     [](Knowledge& known, Text formula) { known.partial = formula; }},
    {"guess", "FORMULA", "A formula to start from (repeatable)", false,
     [](Knowledge& known, Text formula) { known.guesses.push_back(formula); }},
});
// clang-format on

}  // namespace

std::span<const KnowledgeWord> knowledgeWords() {
    return allKnowledgeWords;
}

}  // namespace blockfit
