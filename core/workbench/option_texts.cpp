#include "core/workbench/option_texts.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"
#include "core/notation/print.h"
#include "core/problem/typed_expression.h"
#include "core/runs/run_settings.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit {
namespace {

template <typename Number>
std::optional<Number> wholeTextAs(std::string_view text) {
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return number;
}

RecipeStep assignedStep(StepKind kind, const std::string& text, std::size_t sign, std::string_view usage) {
    if (sign == std::string::npos) throw InputError(fmt::format("{} has no '='. Write {}.", inQuotes(text), usage));
    return {kind, std::string(trimmedText(text.substr(0, sign))), text.substr(sign + 1)};
}

}  // namespace

double numberValue(std::string_view text) {
    const std::optional<double> number = wholeTextAs<double>(text);
    if (!number || !std::isfinite(*number)) throw InputError(inQuotes(text) + " is not a number.");
    return *number;
}

std::uint64_t countValue(std::string_view text, std::uint64_t most) {
    constexpr double largestExact = 0x1p53;
    std::optional<std::uint64_t> count = wholeTextAs<std::uint64_t>(text);
    const double number = wholeTextAs<double>(text).value_or(-1);
    if (!count && number >= 0 && number <= largestExact && number == std::trunc(number)) count = number;
    if (!count) throw InputError(inQuotes(text) + " is not a whole number of 0 or more.");
    if (*count > most) throw InputError(fmt::format("{} is more than {}.", text, most));
    return *count;
}

int positiveCountValue(std::string_view text) {
    const int count = wholeTextAs<int>(text).value_or(0);
    if (count < 1) throw InputError(inQuotes(text) + " is not a whole number above 0.");
    return count;
}

std::size_t runCountValue(std::string_view text) {
    const std::size_t count = countValue(text, RunSettings::mostCalls);
    if (count < RunSettings::fewestCalls)
        throw InputError(fmt::format("A search needs at least {} runs.", RunSettings::fewestCalls));
    return count;
}

double secondsValue(std::string_view text) {
    const double seconds = numberValue(text);
    if (!(seconds > 0) || !std::isfinite(seconds)) throw InputError("Give a number of seconds above 0.");
    return seconds;
}

int choiceValue(std::string_view word, std::span<const std::string_view> choices) {
    const auto found = std::ranges::find(choices, word);
    if (found == choices.end())
        throw InputError(fmt::format("{} is not one of {}.", inQuotes(word), fmt::join(choices, ", ")));
    return static_cast<int>(found - choices.begin());
}

char delimiterValue(std::string_view text) {
    if (text == "comma") return ',';
    if (text == "semicolon") return ';';
    if (text == "tab" || text == "\\t") return '\t';
    if (text == "space") return ' ';
    if (text.size() == 1) return text[0];
    throw InputError(inQuotes(text) + " is not comma, semicolon, tab, space or one character.");
}

char decimalMarkValue(std::string_view text) {
    if (text == "point" || text == ".") return '.';
    if (text == "comma" || text == ",") return ',';
    throw InputError(inQuotes(text) + " is not point or comma.");
}

std::pair<std::string, double> startValue(const std::string& text) {
    const std::size_t sign = text.rfind('=');
    if (sign == 0 || sign == std::string::npos) throw InputError("Write NAME=VALUE, as in b1=0.5.");
    return {text.substr(0, sign), parseBound(text.substr(sign + 1))};
}

RecipeStep unitStepValue(const std::string& text) {
    return assignedStep(StepKind::Unit, text, text.rfind('='), "COLUMN=UNIT");  // a column's name may hold one
}

RecipeStep deriveStepValue(const std::string& text) {
    return assignedStep(StepKind::Derive, text, text.find('='), "NAME=FORMULA");
}

std::vector<std::string_view> functionNames() {
    std::vector<std::string_view> names;
    for (const Op op : allFunctions()) names.push_back(functionName(op));
    return names;
}

FunctionSet functionsValue(std::string_view text) {
    FunctionSet functions;
    if (text == "all") return functions;
    for (const Op op : allFunctions()) functions.setAllowed(op, false);
    while (!text.empty()) {
        const std::string_view name = text.substr(0, text.find_first_of(", "));
        text.remove_prefix(std::min(name.size() + 1, text.size()));
        if (name.empty() || name == "none") continue;
        const std::optional<Op> op = name == "ln" ? Op::Log : functionNamed(name);
        if (!op)
            throw InputError(fmt::format("{} is not one of {}.", inQuotes(name), fmt::join(functionNames(), ", ")));
        functions.setAllowed(*op, true);
    }
    return functions;
}

std::string functionsText(const FunctionSet& functions) {
    std::vector<std::string_view> names;
    for (const Op op : allFunctions())
        if (functions.allows(op)) names.push_back(functionName(op));
    return fmt::format("{}", fmt::join(names, ","));
}

std::vector<std::string> templateTexts(std::span<const Expression> templates) {
    std::vector<std::string> texts;
    for (const Expression& shape : templates) {
        std::vector<std::string> symbols{"x", "y"};
        std::vector<Node> nodes = shape.nodes();
        for (Node& node : nodes) {
            if (node.op != Op::Constant || !node.fitted || node.value != 1) continue;  // a name starts from 1
            node = {.op = Op::Variable, .variable = static_cast<int>(symbols.size())};
            symbols.push_back("c" + std::to_string(symbols.size() - 1));
        }
        texts.push_back(toText(Expression(std::move(nodes)), symbols));
    }
    return texts;
}

InputError pointedAt(const InputError& error, std::string_view formula) {
    constexpr std::size_t longestShown = 200;
    const std::optional<std::size_t> position = error.position();
    if (!position || formula.size() > longestShown) return error;
    return InputError(fmt::format("{}\n  {}\n  {}^", error.what(), oneLine(formula), std::string(*position, ' ')));
}

}  // namespace blockfit
