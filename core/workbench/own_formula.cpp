#include "core/workbench/own_formula.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/score/sharing.h"
#include "core/workbench/inspect.h"
#include "core/workbench/revision.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The knowledge with a choice for every parameter, if the user has made those of one kind.
Problem withChoicesCompleted(const Problem& problem, std::span<const std::string> names) {
    Problem known{.inputs = problem.inputs, .knowledge = problem.knowledge};
    std::vector<std::string>& shared = known.knowledge.shared;
    std::vector<std::string>& byGroup = known.knowledge.byGroup;
    std::vector<std::string> mentioned = shared;
    mentioned.insert(mentioned.end(), byGroup.begin(), byGroup.end());
    std::vector<std::string>* rest = shared.empty() == byGroup.empty() ? nullptr : shared.empty() ? &shared : &byGroup;
    for (const std::string& name : names)
        if (rest != nullptr && std::ranges::count(mentioned, name) == 0) rest->push_back(name);
    for (const ParameterRange& bound : known.knowledge.parameters) mentioned.push_back(bound.name);
    for (const std::string& name : mentioned)
        if (std::ranges::count(names, name) == 0)
            throw InputError(inQuotes(name) + " is no parameter of the formula. " +
                             (names.empty() ? "It has none." : "Its parameters are " + listText(names) + "."));
    return known;
}

/// With a scale of 1.
NoiseEstimate noiseOfKind(ErrorKind errors) {
    switch (errors) {
    case ErrorKind::Guess:
    case ErrorKind::Absolute: break;
    case ErrorKind::Relative: return {.relative = 1};
    case ErrorKind::Logarithmic: return {.relative = 1, .kind = NoiseKind::Logarithmic};
    case ErrorKind::Counts: return {.absolute = 1, .kind = NoiseKind::Counts};
    case ErrorKind::YesOrNo: return {.absolute = 1, .kind = NoiseKind::YesOrNo};
    }
    return {};
}

/// Iteratively reweighted least squares, which ends where the likelihood of counts and chances is greatest.
LeastSquaresFit reweightedFit(Expression formula, const Samples& samples, const NoiseEstimate& noise,
                              const Knowledge& known, Budget& budget) {
    constexpr int mostPasses = 60;
    constexpr double settled = 1e-10;
    LeastSquaresFit fit{.rss = std::numeric_limits<double>::infinity()};
    for (int pass = 0; pass < (noise == NoiseEstimate() ? 1 : mostPasses); ++pass) {
        const std::vector<double> weights =
            fittingWeights(noise, samples, evaluate(formula, samples.inputs, samples.rows()));
        const double before = fit.rss;
        fit = fitWithinRanges(formula, samples, known.parameters,
                              {.maxIterations = 500, .budget = &budget, .weights = weights});
        formula = fit.expression;
        if (!(std::abs(fit.rss - before) > settled * fit.rss) || budget.spent()) break;
    }
    return fit;
}

}  // namespace

FitUnderNoise fitWithKnowledge(const Study& study, std::string_view formula, const ParameterStarts& starts,
                               const std::stop_token& stop) {
    const Problem& problem = study.problem();
    const std::optional<int> group = problem.groupInput();
    const ParsedFormula parsed = parseFormulaOver(formula, problem.inputs);
    std::vector<int> used = parsed.expression.variables();
    std::erase_if(used, [&](int variable) { return variable >= std::ssize(problem.inputs); });
    if (group && std::ranges::count(used, *group) > 0)
        throw InputError(inQuotes(problem.inputs[*group].name) +
                         " names the groups, so it is no number. Give the groups a parameter of their own.");
    if (group) used.insert(std::ranges::upper_bound(used, *group), *group);
    const Problem known = withChoicesCompleted(problem, parsed.parameters);
    (void)Assumptions(problem);

    const Samples samples = study.allRows(used);
    FitUnderNoise result{fitFormula(formula, problem.inputs, samples, starts, stop),
                         noiseOfKind(problem.knowledge.errors)};
    if (!group && result.noise == NoiseEstimate() && problem.knowledge.parameters.empty()) return result;

    Budget budget(std::numeric_limits<double>::infinity(), stop);
    Expression start = result.fit.expression;
    if (group) start = withSharingChosen(start, Comparison(study).objective, known, budget).expression;
    LeastSquaresFit solution = reweightedFit(start, samples, result.noise, problem.knowledge, budget);
    if (!std::isfinite(solution.rss))
        throw InputError("The formula is undefined on some rows within the parameters' ranges.");
    const std::size_t freedom = samples.rows() - std::min(fittedValueCount(solution.expression), samples.rows());
    const double scatter = freedom > 0 && solution.rss > 0 ? std::sqrt(solution.rss / static_cast<double>(freedom)) : 1;
    result.noise.relative *= scatter;
    if (result.noise.kind == NoiseKind::Counts) result.noise.absolute = scatter;
    result.fit = formulaFitFrom(std::move(solution), parsed.parameters, freedom);
    return result;
}

}  // namespace blockfit
