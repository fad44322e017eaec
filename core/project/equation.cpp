#include "core/project/equation.h"

#include "core/base/code_points.h"
#include "core/base/parallel.h"
#include "core/fit/formula_fit.h"
#include "core/fit/partial_formula.h"
#include "core/score/assumptions.h"
#include "core/search/discover.h"

#include <algorithm>
#include <fmt/format.h>

namespace blockfit {
namespace {

/// What is known of a simulator is checked before its first run, on two corners of its ranges.
Problem withStandInRows(Problem problem) {
    problem.samples = {.target = {1, 1}};
    for (const Variable& input : problem.inputs) problem.samples.inputs.push_back({input.min, input.max});
    return problem;
}

}  // namespace

const Model& Equation::model() const {
    if (!hasModel()) throw InputError("The project has no model yet: it was saved before a search.");
    return draft ? draft->model : summary.best();
}

ModelAverage Equation::average() const {
    if (!modelIsRecommended() || !summary.probability) return {model()};
    ModelAverage all{model(), true, summary.rivals};
    all.others.insert(all.others.end(), summary.unlisted.begin(), summary.unlisted.end());
    return all;
}

std::vector<Model> Equation::models() const {
    std::vector<Model> all = summary.front;
    all.insert(all.end(), ownModels.begin(), ownModels.end());
    for (const Rival& rival : summary.rivals)
        if (std::ranges::count(all, rival.model.expression, &Model::expression) == 0) all.push_back(rival.model);
    return all;
}

bool Equation::errorIsOnAnotherBasis() const {
    if (summary.front.empty() || modelIsRecommended()) return false;
    const ErrorBasis basis = summary.best().expected.basis;
    return (basis == ErrorBasis::HeldOut || basis == ErrorBasis::Folds) && model().expected.basis != basis;
}

void Equation::setKnowledge(Knowledge knowledge) {
    if (knowledge != problem->knowledge)
        problem = std::make_shared<const Problem>(withKnowledge(*problem, std::move(knowledge)));
}

void Equation::remeasure() {
    std::vector<Model*> all;
    summary.forEachModel([&](Model& each) { all.push_back(&each); });
    for (Model& each : ownModels) all.push_back(&each);
    if (draft) all.push_back(&draft->model);
    parallelFor(all.size(),
                [&](std::size_t i) { *all[i] = remeasured(*all[i], all[i]->expression, problem->samples, *split); });
}

Equation startEquation(std::shared_ptr<const Problem> problem, std::string source, const SearchOptions& options,
                       std::string formula) {
    auto split = std::make_shared<const RowSplit>(splitFor(*problem, options));
    return {.problem = std::move(problem),
            .source = std::move(source),
            .formula = std::move(formula),
            .options = options,
            .split = std::move(split)};
}

Problem withKnowledge(Problem problem, Knowledge knowledge) {
    problem.knowledge = std::move(knowledge);
    const Knowledge& known = problem.knowledge;
    (void)(problem.samples.rows() > 0 ? Assumptions(problem) : Assumptions(withStandInRows(problem)));
    const auto check = [](std::string_view what, const std::string& text, const auto& parse) {
        try {
            parse();
        } catch (const InputError& error) {
            throw InputError(fmt::format("In the {} {}: {}", what, inQuotes(text), error.what()));
        }
    };
    if (!known.partial.empty())
        check("partial formula", known.partial, [&] { (void)parsePartialFormula(known.partial, problem); });
    for (const std::string& guess : known.guesses)
        check("guess", guess, [&] { (void)parseFormulaOver(guess, problem.inputs); });
    return problem;
}

}  // namespace blockfit
