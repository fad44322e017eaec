#include "core/export/methods.h"

#include "core/base/code_points.h"
#include "core/export/knowledge_outline.h"
#include "core/export/outline.h"
#include "core/export/validation_outline.h"
#include "core/notation/print.h"
#include "core/table/recipe_steps.h"
#include "core/view/fit_wording.h"
#include "core/view/short_list.h"
#include "core/view/wording.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iterator>

namespace blockfit {
namespace {

std::string originSentence(const Equation& equation) {
    const Problem& problem = *equation.problem;
    const Model& model = equation.model();
    const std::string rows = countText(problem.samples.rows(), "row") + " from " +
                             (equation.formula.empty() ? equation.source : "the expression " + equation.formula);
    const std::optional<Law> law = lawOf(problem, model.expression);
    const std::string subject = law ? "The model (" + law->name + ")" : "The model";
    if (equation.summary.front.empty() || model.source == Source::TypedFormula)
        return fmt::format("{} was chosen by the authors and fitted with BlockFit {} to {}.", subject, BLOCKFIT_VERSION,
                           rows);
    const char* choice = model.source == Source::Edit ? "One of the formulas was then edited by hand and refitted."
                         : equation.modelIsRecommended()
                             ? "This one was recommended."
                             : "This one was chosen by hand, and was not the recommended one.";
    return fmt::format(
        "{} was found by symbolic regression with BlockFit {} on {} (seed {}, {} s, {}). {} {}", subject,
        BLOCKFIT_VERSION, rows, equation.options.seed, numberText(equation.summary.seconds.total, 2),
        countText(equation.summary.evaluations, "evaluation"),
        problem.knowledge.tolerance
            ? "The search was for the shortest formula whose worst error is within a tolerance."
            : "Formulas were weighed by their posterior probability, which sets accuracy against complexity.",
        choice);
}

/// How an input of dates is counted is left to knowledgeSentences().
std::string preparationSentence(const Problem& problem) {
    std::vector<std::string> steps;
    for (const RecipeStep& step : problem.recipe.steps) {
        if (step.kind == StepKind::Time && std::ranges::count(problem.inputs, step.column, &Variable::name) > 0)
            continue;
        std::string& phrase = steps.emplace_back(stepSentence(step));
        phrase.front() = lowerCased(phrase.substr(0, 1)).front();
        phrase.pop_back();
    }
    return steps.empty() ? "" : fmt::format("The table was prepared as follows: {}.", fmt::join(steps, "; "));
}

std::string fittingMethod(const Problem& problem, const NoiseEstimate& noise, const GoodnessOfFit& scatter) {
    if (!noise.populations.empty())
        return noise.isOfEvents() ? "maximum marginal likelihood, with Laplace's approximation"
                                  : "maximum marginal likelihood, by the method of Lindstrom and Bates";
    if (noise.kind != NoiseKind::Gaussian) return std::string(noise.family().method);
    std::vector<std::string> weights;
    if (!problem.samples.weights.empty())
        weights.emplace_back(problem.samples.hasErrorBars ? "the rows' error bars" : "the rows' own weights");
    const bool grows = noise.relative > 0 && !noise.exact;
    if (grows) weights.emplace_back("errors that grow with the predicted value");
    const std::string method = grows || scatter.censoredRows > 0 ? "Gaussian maximum likelihood" : "least squares";
    return weights.empty() ? method : method + ", weighted for " + listText(weights);
}

std::string estimateSentences(const Equation& equation, const Estimates& estimates) {
    const Model& model = equation.model();
    const std::size_t fitted = fittedValueCount(model);
    if (fitted == 0) return "It has no fitted parameter.";
    std::string text = fmt::format(
        "Its {} {} estimated by {}.", countText(fitted, "free parameter"), fitted == 1 ? "was" : "were",
        model.source == Source::LogisticLink ? "their posterior mode under a weak Cauchy prior"
                                             : fittingMethod(*equation.problem, model.noise, estimates.scatter));
    if (estimates.freedom >= 1)
        text += fmt::format(
            " Standard errors are those of the linearised fit, and 95% intervals use {}{}; both take the formula's "
            "shape as given.",
            std::isinf(estimates.freedom)
                ? "the normal distribution"
                : "Student's t with " + countText(std::lround(estimates.freedom), "degree") + " of freedom",
            model.noise.populations.empty()
                ? ""
                : ", or t with the groups' degrees of freedom for what only differences between groups reveal");
    for (const std::string& sentence : likelihoodSentences(*equation.problem, model, estimates, false))
        text += ' ' + sentence;
    for (const std::string& sentence : estimateWarnings(model, estimates)) text += ' ' + sentence;
    return text;
}

std::vector<std::string> approximationSentences(const Equation& equation) {
    std::vector<std::string> sentences = claimSentences(equation, shownModel(equation, 0));
    const Model& model = equation.model();
    if (model.worst && fittedValueCount(model) > 0)
        sentences.insert(sentences.begin(),
                         "Its constants were fitted to minimise the worst error, by Lawson's "
                         "algorithm, and then rounded. The errors are those of the rounded formula.");
    return sentences;
}

}  // namespace

std::string methodsParagraph(const Equation& equation, const Estimates& estimates) {
    const Problem& problem = *equation.problem;
    const Model& model = equation.model();
    std::vector<std::string> sentences{preparationSentence(problem), originSentence(equation)};
    if (problem.knowledge.tolerance) {
        std::ranges::move(approximationSentences(equation), std::back_inserter(sentences));
    } else {
        sentences.insert(sentences.end(), {estimateSentences(equation, estimates), outlierSentence(model, problem)});
        std::ranges::move(knowledgeSentences(problem, model.expression), std::back_inserter(sentences));
        sentences.push_back(errorSentence(model, &problem));
        if (equation.modelIsRecommended())
            sentences.insert(sentences.end(), {findingSentence(equation.summary.finding), equation.summary.grounds});
        sentences.push_back(probabilitySentence(equation));
    }
    if (equation.validation)
        std::ranges::move(aboutTheSearch(equation, validationSentences(equation, *equation.validation)),
                          std::back_inserter(sentences));
    std::erase(sentences, "");
    return fmt::format("{}", fmt::join(sentences, " "));
}

}  // namespace blockfit
