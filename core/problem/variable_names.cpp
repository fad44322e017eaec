#include "core/problem/variable_names.h"

#include "core/base/phrases.h"
#include "core/formula/parse_tokens.h"
#include "core/formula/symbols.h"
#include "core/units/unit.h"

#include <fmt/format.h>

#include <unordered_map>

namespace blockfit {

std::vector<std::string> bareNames(const Problem& problem) {
    const std::size_t inputs = problem.inputs.size();
    const auto variableAt = [&](std::size_t i) -> const Variable& {
        return i < inputs ? problem.inputs[i] : problem.target;
    };
    std::unordered_map<std::string_view, int> uses;
    for (std::size_t i = 0; i <= inputs; ++i) ++uses[withoutUnit(variableAt(i).name)];
    std::unordered_map<std::string, bool> understood;  // a wide table has few units, and each is slow to read
    const auto isUnderstood = [&](const std::string& unit) {
        const auto [place, isNew] = understood.try_emplace(unit);
        if (isNew) place->second = dimensionOf(unit).has_value();
        return place->second;
    };
    std::vector<std::string> names;
    for (std::size_t i = 0; i <= inputs; ++i) {
        const Variable& variable = variableAt(i);
        const std::string_view bare = withoutUnit(variable.name);
        const bool shortened = bare != variable.name && uses[bare] == 1 && isUnderstood(variable.unit) &&
                               isUnderstood(unitInName(variable.name));
        names.emplace_back(shortened ? bare : variable.name);
    }
    return names;
}

std::vector<std::string> bareInputNames(const Problem& problem) {
    std::vector<std::string> names = bareNames(problem);
    names.pop_back();
    return names;
}

std::vector<std::string> inputNames(const Problem& problem) {
    std::vector<std::string> names;
    names.reserve(problem.inputs.size());
    for (const Variable& input : problem.inputs) names.push_back(input.name);
    return names;
}

std::vector<std::string> formulaNames(const Problem& problem) {
    std::vector<std::string> names = bareInputNames(problem);
    for (std::string& name : names)
        if (!isOneWord(name) || name == "pi" || isReservedFunction(name)) name = fmt::format("\"{}\"", oneLine(name));
    return names;
}

}  // namespace blockfit
