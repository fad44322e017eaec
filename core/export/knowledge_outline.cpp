#include "core/export/knowledge_outline.h"

#include "core/base/phrases.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"
#include "core/notation/print.h"
#include "core/score/constraints.h"
#include "core/units/constant_units.h"
#include "core/view/wording.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit {
namespace {

std::string sharingSentence(const Variable& group, const Expression& formula, std::span<const std::string> symbols) {
    std::vector<std::string> own;
    std::vector<std::string> shared;
    for (const Parameter& parameter : parametersOf(formula, symbols))
        (formula[parameter.nodes.front()].op == Op::ByGroup ? own : shared).push_back(parameter.name);
    if (own.empty())
        return fmt::format("All {} of '{}' share every constant.", countText(group.groups.size(), "group"), group.name);
    return fmt::format("Each of the {} of '{}' has its own {}{}.", countText(group.groups.size(), "group"), group.name,
                       listText(own), shared.empty() ? "" : "; they share " + listText(shared));
}

std::string unmetText(std::span<const std::string> unmet) {
    return fmt::format("A requirement is not met: it was not shown that the formula {}.", listText(unmet));
}

}  // namespace

std::string unmetSentence(const Problem& problem, const Expression& formula) {
    const std::vector<std::string> unmet = Constraints(problem).unmetBy(formula);
    return unmet.empty() ? "" : unmetText(unmet);
}

std::string meaningSentence(std::span<const Estimate> estimates) {
    std::vector<std::string> meanings;
    for (const Estimate& estimate : estimates) {
        const std::string phrase = estimate.name + " is " + estimate.meaning;
        if (!estimate.meaning.empty() && (meanings.empty() || meanings.back() != phrase)) meanings.push_back(phrase);
    }
    constexpr std::size_t mostTold = 5;  // more are for the table of parameters
    return meanings.empty() || meanings.size() > mostTold ? "" : fmt::format("{}.", fmt::join(meanings, "; "));
}

std::string lawSentence(const Problem& problem, const Expression& formula, std::span<const Estimate> estimates) {
    constexpr std::size_t mostListed = 8;
    constexpr std::size_t mostGroups = 3;
    const std::optional<Law> law = lawOf(problem, formula);
    if (!law) {
        const std::string course = courseText(problem, formula);
        return course.empty() ? "" : course + '.';
    }
    const std::optional<int> input = problem.groupInput();
    const bool fewGroups = !input || problem.inputs[*input].groups.size() <= mostGroups;
    std::vector<std::string> phrases;
    for (std::string ofPopulation; const Estimate& estimate : estimates) {
        if (estimate.group && estimate.name == ofPopulation) continue;
        if (estimate.betweenSd) ofPopulation = estimate.name;
        const std::string phrase = estimate.group && !fewGroups
                                       ? estimate.name + " by group"
                                       : estimate.title() + " = " +
                                             estimateText(estimate.value, estimate.standardError) +
                                             (estimate.unit.empty() ? "" : " " + estimate.unit);
        if (!estimate.name.empty() && (phrases.empty() || phrases.back() != phrase)) phrases.push_back(phrase);
    }
    return phrases.size() > mostListed ? law->name + "." : fmt::format("{}: {}.", law->name, fmt::join(phrases, ", "));
}

std::vector<std::string> knowledgeSentences(const Problem& problem, const Expression& formula) {
    std::vector<std::string> sentences = timeSentences(formula, problem);
    if (const std::optional<int> group = problem.groupInput())
        sentences.push_back(sharingSentence(problem.inputs[*group], formula, problem.symbols()));
    const Constraints constraints(problem);
    const std::vector<std::string> unmet = constraints.unmetBy(formula);
    std::vector<std::string> met = constraints.all();
    std::erase_if(met, [&](const std::string& phrase) { return std::ranges::count(unmet, phrase) > 0; });
    if (!met.empty())
        sentences.push_back(fmt::format("As required, {}it {}.",
                                        constraints.knownValues().empty() ? "throughout the inputs' ranges " : "",
                                        listText(met)));
    if (!unmet.empty()) sentences.push_back(unmetText(unmet));
    std::vector<std::string> groups;
    for (const Expression& group : dimensionlessGroupsIn(formula, problem.units()))
        groups.push_back(toText(group, problem.symbols(), {Dialect::Readable}));
    if (!groups.empty())
        sentences.push_back(fmt::format("{} {}.", listText(groups),
                                        groups.size() > 1 ? "are dimensionless groups" : "is a dimensionless group"));
    return sentences;
}

std::string textForPrograms(const Expression& formula, std::span<const std::string> symbols) {
    // A law keeps its spelling whatever the signs of its parameters. Folding them changes no bit of the value.
    return toText(writtenWithAbs(formula), symbols, {.foldsSigns = true});
}

}  // namespace blockfit
