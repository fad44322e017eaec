#include "core/workbench/option_texts.h"

#include "core/formula/template_text.h"
#include "core/problem/typed_expression.h"
#include "core/view/wording.h"

#include <algorithm>
#include <fmt/format.h>

namespace blockfit {

FunctionSet functionsValue(std::string_view text) {
    FunctionSet functions;
    if (text == "all") return functions;
    std::vector<std::string> known;
    for (const Op op : allFunctions()) {
        functions.setAllowed(op, false);
        known.emplace_back(functionName(op));
    }
    while (!text.empty()) {
        const std::string_view name = text.substr(0, text.find_first_of(", "));
        text.remove_prefix(std::min(name.size() + 1, text.size()));
        if (name.empty() || name == "none") continue;
        const std::optional<Op> op = name == "ln" ? Op::Log : functionNamed(name);
        if (!op) throw InputError(fmt::format("'{}' is not one of {}.", name, listText(known)));
        functions.setAllowed(*op, true);
    }
    return functions;
}

Expression templateValue(std::string_view text) {
    try {
        return parseTemplate(text);
    } catch (const InputError& error) {
        throw pointedAt(error, text);
    }
}

std::pair<std::string, double> startValue(const std::string& text) {
    const std::size_t sign = text.rfind('=');
    if (sign == 0 || sign == std::string::npos) throw InputError("Write NAME=VALUE, as in b1=0.5.");
    return {text.substr(0, sign), parseBound(text.substr(sign + 1))};
}

InputError pointedAt(const InputError& error, std::string_view formula) {
    constexpr std::size_t longestShown = 200;
    const std::optional<std::size_t> position = error.position();
    if (!position || formula.size() > longestShown) return error;
    return InputError(fmt::format("{}\n  {}\n  {}^", error.what(), oneLine(formula), std::string(*position, ' ')));
}

}  // namespace blockfit
