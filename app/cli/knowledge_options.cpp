#include "app/cli/knowledge_options.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/laws/law.h"

#include <fmt/ranges.h>

#include <algorithm>

namespace blockfit::cli {
namespace {

ErrorKind errorKindValue(std::string_view word) {
    const auto* found = std::ranges::find(errorKindWords, word);
    if (found == errorKindWords.end())
        throw InputError(fmt::format("{} is not one of {}.", inQuotes(word), fmt::join(errorKindWords, ", ")));
    return static_cast<ErrorKind>(found - errorKindWords.begin());
}

}  // namespace

void describeLaws(CLI::App& app, Arguments& arguments) {
    addParsed(app, "--laws", "FILE", "Your own laws, in the format of the catalogue",
              [&arguments](const std::string& file) { arguments.knowledge.ownLaws = readLaws(file); });
}

void addFitKnowledge(CLI::App& app, Arguments& arguments) {
    Knowledge& known = arguments.knowledge;
    startGroup(app, "What you know");
    addText(app, "--group", arguments.columns.group, "COLUMN", "Labels of groups, which share one shape");
    addRepeated(app, "--shared", known.shared, "NAME", "A parameter that all groups share");
    addRepeated(app, "--by-group", known.byGroup, "NAME", "A parameter of which each has its own");
    addParsed(app, "--errors", "KIND", "absolute, relative, logarithmic, counts or yes-or-no",
              [&known](const std::string& text) { known.errors = errorKindValue(text); });
    addParsed(app, "--bound", "NAME=LOW:HIGH", "A parameter's range; either end may be empty (repeatable)",
              [&known](const std::string& text) { known.parameters.push_back(parseParameterRange(text)); })
        ->take_all();
    describeLaws(app, arguments);
}

void addKnowledge(CLI::App& app, Arguments& arguments) {
    Knowledge& known = arguments.knowledge;
    addFitKnowledge(app, arguments);
    addRepeated(app, "--increasing", known.increasing, "COLUMN", "The formula never falls as it grows");
    addRepeated(app, "--decreasing", known.decreasing, "COLUMN", "The formula never rises as it grows");
    addRepeated(app, "--require", known.required, "COLUMN", "The formula uses it");
    addParsed(app, "--within", "LOW:HIGH", "The formula stays in this range; either end may be empty",
              [&known](const std::string& text) { known.target = parseValueRange(text); });
    app.add_flag("--no-poles", known.noPoles, "The formula is defined and finite throughout the ranges");
    addCount(app, "--max-size", known.largestSize, "The most inputs, functions and constants in it");
    app.add_flag("--consistent-units", known.consistentUnits, "No constant has a dimension");
    addText(app, "--partial", known.partial, "FORMULA", "With unknown functions, as in m*g*h + f(v)");
    addRepeated(app, "--guess", known.guesses, "FORMULA", "A formula to start from");
    addText(app, "--from", arguments.from, "PROJECT", "Start from its best formulas");
}

}  // namespace blockfit::cli
