#include "core/fit/partial_formula.h"

#include "core/base/code_points.h"
#include "core/base/indices.h"
#include "core/base/input_error.h"
#include "core/fit/formula_fit.h"
#include "core/formula/parameters.h"
#include "core/formula/parse_names.h"
#include "core/formula/parse_tokens.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace blockfit {
namespace {

std::optional<int> inputNamedBy(const FormulaToken& token, const Problem& problem) {
    for (int input = 0; input < std::ssize(problem.inputs); ++input)
        if (token.text == problem.inputs[input].symbol || token.text == problem.inputs[input].name) return input;
    return std::nullopt;
}

/// The inputs listed from `token` on, which is moved to the closing bracket. Nothing if it is no such list.
std::optional<std::vector<int>> takeInputList(const FormulaToken*& token, const Problem& problem) {
    std::set<int> inputs;
    for (bool first = true; token->sign != ')'; first = false) {
        if (!first && token++->sign != ',') return std::nullopt;
        const std::optional<int> input = inputNamedBy(*token, problem);
        if (!input && !first) failAtCharacter(token->position, inQuotes(token->text) + " is no input.");
        if (!input) return std::nullopt;
        inputs.insert(*input);
        ++token;
    }
    for (int input = 0; input < std::ssize(problem.inputs) && token[-1].sign == '('; ++input) inputs.insert(input);
    inputs.erase(problem.groupInput().value_or(-1));
    return std::vector(inputs.begin(), inputs.end());
}

}  // namespace

PartialFormula parsePartialFormula(std::string_view text, const Problem& problem) {
    // Each list is blanked out, so that its function reads as a parameter and a mistake keeps its place.
    std::u32string plain = toCodePoints(text);
    std::map<std::string, std::vector<int>> functions;
    const std::vector<FormulaToken> tokens = splitFormula(text).tokens;
    for (const FormulaToken* word = tokens.data(); word->kind != FormulaToken::End; ++word) {
        if (word->kind != FormulaToken::Word || word[1].sign != '(' || inputNamedBy(*word, problem) ||
            typedFunction(word->text))
            continue;
        const FormulaToken* closing = word + 2;
        const std::optional<std::vector<int>> inputs = takeInputList(closing, problem);
        if (!inputs) continue;
        const auto isSameName = [&](const FormulaToken& other) { return other.text == word->text; };
        if (std::ranges::count_if(tokens, isSameName) > 1)
            failAtCharacter(word->position, "an unknown function may occur only once, and its name must be its own.");
        functions[word->text] = *inputs;
        std::fill(&plain[word[1].position], &plain[closing->position] + 1, U' ');
    }
    const ParsedFormula parsed = parseFormulaOver(fromCodePoints(plain), problem.inputs);
    if (isEquationSide(parsed.leftSide)) failAtCharacter(0, "only the target's name may stand before '='.");
    PartialFormula partial;
    std::ranges::copy_if(parsed.parameters, std::back_inserter(partial.parameters),
                         [&](const std::string& name) { return !functions.contains(name); });
    std::vector<int> places = indicesBelow(problem.inputs.size());
    for (const std::string& name : parsed.parameters) {
        const auto place = std::ranges::find(partial.parameters, name) - partial.parameters.begin();
        const bool unknown = functions.contains(name);
        places.push_back(
            static_cast<int>(std::ssize(problem.inputs) + place + (unknown ? std::ssize(partial.arguments) : 0)));
        if (unknown) partial.arguments.push_back(functions[name]);
    }
    partial.formula = parsed.expression.renumbered(places);
    return partial;
}

}  // namespace blockfit
