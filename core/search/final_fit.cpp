#include "core/search/final_fit.h"

#include "core/fit/likelihood/fit.h"
#include "core/fit/likelihood/orthogonal_residual.h"
#include "core/fit/likelihood/populations.h"
#include "core/fit/logistic.h"
#include "core/form/convert.h"
#include "core/formula/evaluator.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/score/chance.h"
#include "core/score/prior.h"

#include <cmath>

namespace blockfit {
namespace {

constexpr int stepsForGroups = 100;  // some may never have been fitted

/// What logistic regression found keeps its prior. A step that a further row contradicts gives way to the curve.
Expression refittedChance(const Expression& chance, const Samples& samples, Budget* budget) {
    Budget unlimited;
    Budget& limit = budget != nullptr ? *budget : unlimited;
    if (const std::optional<Expression> predictor = logitOf(chance))
        return logisticOf(fittedLogit(*predictor, samples, limit));
    const Expression boundary = chance.subtree(chance.root() - 1);
    if (const std::optional<Expression> step = separatingStepOf(boundary, samples)) return *step;
    const Expression predictor = fittedLogit(toExpression(withScalesFree(toForm(boundary))), samples, limit);
    return separatingStepOf(predictor, samples).value_or(logisticOf(predictor));
}

/// With the rows that lack only inputs which it does not use, and those that are censored.
FinalFit refittedOnAll(const Expression& formula, const NoiseEstimate& noise, const SearchedRows& rows, int steps,
                       Budget* budget, const Source& source = {}) {
    const Problem& problem = rows.problem;
    const std::vector<int> used = formula.variables();
    const bool hasFurther = problem.furtherRowsFor(used).rows() > 0;
    const Samples all = hasFurther ? problem.allRowsFor(used) : Samples();
    const Samples& samples = hasFurther ? all : problem.samples;
    if (source == Source::LogisticLink && (logitOf(formula) || formula[formula.root()].op == Op::Step))
        return {refittedChance(formula, samples, budget), noise};
    // A step far within the constants' standard errors is not worth a pass.
    const FitOptions options{.maxIterations = steps,
                             .tolerance = 1e-6 / static_cast<double>(samples.rows()),
                             .budget = budget,
                             .ranges = problem.knowledge.parameters};
    const Fit fit = maximizeLikelihood(formula, noise, samples, options);
    const bool leavesRange =
        noise.kind == NoiseKind::YesOrNo && isAlwaysAChance(formula) && !isAlwaysAChance(fit.expression);
    if (!fit.isDefined() || leavesRange) return {formula, noise};
    // The search's own estimate of the noise stands, with its outliers, unless the search could not see all that bears
    // on it.
    const bool seesMore = !fit.noise.populations.empty() || !samples.censoring.empty() ||
                          std::isfinite(noise.ceiling) || !uncertainInputsOf(formula, samples).empty();
    return {fit.expression, seesMore || !(noise.size() > 0) ? fit.noise : noise};
}

/// The search's noise, with what the user has stated.
NoiseEstimate withStatedErrors(NoiseEstimate noise, const Expression& formula, const Problem& problem) {
    if (noise.exact) return noise;
    const bool hasInputErrors = !uncertainInputsOf(formula, problem.samples).empty();
    const bool isStated = hasInputErrors || (problem.samples.hasErrorBars && noise.outliers == 0);
    if (isStated && noise.kind == NoiseKind::Gaussian && problem.knowledge.errors != ErrorKind::Relative)
        noise = {.absolute = noise.relative > 0 ? 0 : noise.absolute};
    noise.ceiling = problem.knowledge.ceiling.value_or(noise.ceiling);
    return noise;
}

NoiseEstimate withPopulations(NoiseEstimate noise, const Knowledge& known) {
    for (const std::string& name : known.random) noise.populations.push_back({name});
    return noise;
}

/// Where the search met no outlier, rows that it did not see may still be some. They must stand well clear of the rest.
NoiseEstimate withUnseenOutliers(NoiseEstimate noise, const Expression& formula, const SearchedRows& rows) {
    constexpr double wellClear = 1.3 * outlierDeviations;
    if (noise.exact || noise.kind != NoiseKind::Gaussian || noise.outliers > 0 ||
        rows.seen.size() == rows.problem.samples.rows())
        return noise;
    NoiseEstimate strict = noise;
    strict.outlierLimit = wellClear;
    if (!outlierRows(formula, strict, rows.archive.training()).empty()) return noise;
    strict.outliers = outlierRows(formula, strict, rows.problem.samples).size();
    // Had mistakes been commoner than this, the search would have met one. More are where the formula fails.
    constexpr double mostInAsManyRows = 5;
    const double mostByChance =
        mostInAsManyRows * static_cast<double>(rows.problem.samples.rows()) / static_cast<double>(rows.seen.size());
    return strict.outliers > 0 && static_cast<double>(strict.outliers) <= mostByChance ? strict : noise;
}

FinalFit withEveryGroupFitted(Expression formula, const NoiseEstimate& noise, const SearchedRows& rows,
                              Budget* budget) {
    // Until a group has its own constants, its rows would pass for outliers.
    if (const Samples& samples = rows.problem.samples; rows.seen.size() < samples.rows())
        formula = fitLeastSquares(formula, samples,
                                  {stepsForGroups,
                                   1e-3 / static_cast<double>(samples.rows()),
                                   budget,
                                   {},
                                   rows.problem.knowledge.parameters})
                      .expression;
    return refittedOnAll(formula, noise, rows, stepsForGroups, budget);
}

Expression withSharedConstantsHeld(const Expression& formula) {
    std::vector<Node> nodes = formula.nodes();
    for (Node& node : nodes) node.fitted = false;
    return Expression(std::move(nodes));
}

/// The formula `from`, with each group's constants as far on their way to those of `to` as the constraints allow.
Expression withGroupsMovedTowards(const Expression& from, const Expression& to, const SearchedRows& rows) {
    constexpr int halvings = 10;
    const std::vector<Node> starts = groupParametersOf(from);
    const std::vector<Node> ends = groupParametersOf(to);
    const auto valueAt = [&](std::size_t parameter, std::size_t group, double share) {
        return std::lerp(starts[parameter].byGroup.all()[group], ends[parameter].byGroup.all()[group], share);
    };
    Columns values(starts.size());
    for (std::size_t group = 0; group < starts.front().byGroup.all().size(); ++group) {
        const auto unmetAt = [&](double share) {
            Expression own = from;
            for (std::size_t k = 0; k < starts.size(); ++k)
                own = withParameter(own, starts[k].name, valueAt(k, group, share), true);
            return unmetConstraintsOf(own, rows);
        };
        const int atEnd = unmetAt(1);
        const int atStart = atEnd == 0 ? 0 : unmetAt(0);
        double share = atEnd > atStart ? 0 : 1;
        for (int i = 1; i <= halvings && atEnd > atStart; ++i)
            if (const double further = share + std::exp2(-i); unmetAt(further) <= atStart) share = further;
        for (std::size_t k = 0; k < starts.size(); ++k) values[k].push_back(valueAt(k, group, share));
    }
    Expression moved = from;
    for (std::size_t k = 0; k < starts.size(); ++k)
        if (starts[k].byGroup.fitted())
            moved = withGroupValues(moved, starts[k].name, groupInputOf(from), std::move(values[k]));
    return moved;
}

/// Groups that the search did not see need their own constants even where a free fit would cross a constraint.
FinalFit refittedByGroup(const Ranked& ranked, const NoiseEstimate& noise, const SearchedRows& rows, Budget* budget) {
    const NoiseEstimate mixed = withPopulations(noise, rows.problem.knowledge);
    FinalFit free =
        withEveryGroupFitted(ranked.expression, hasPopulations(ranked.expression, mixed) ? mixed : noise, rows, budget);
    std::erase_if(free.noise.populations, [](const Population& each) { return !(each.spread > 0); });
    if (unmetConstraintsOf(free.formula, rows) <= ranked.unmet) return free;
    const Expression own =
        withEveryGroupFitted(withSharedConstantsHeld(ranked.expression), noise, rows, budget).formula;
    const Expression moved = withGroupsMovedTowards(ranked.expression, own, rows);
    return {unmetConstraintsOf(moved, rows) <= ranked.unmet ? moved : ranked.expression, noise};
}

}  // namespace

FinalFit finalFitOf(const Ranked& ranked, const SearchedRows& rows, Budget* budget) {
    constexpr int stepsFromACloseStart = 30;
    constexpr int stepsOnManyRows = 8;
    FinalFit fit{ranked.expression, NoiseEstimate(ranked.noise)};
    if (hasGroupParameters(fit.formula))
        return ranked.isFinal
                   ? fit
                   : refittedByGroup(ranked, withStatedErrors(fit.noise, fit.formula, rows.problem), rows, budget);
    if (budget != nullptr && budget->spent()) return fit;
    fit.noise = withUnseenOutliers(fit.noise, fit.formula, rows);
    if (ranked.isFinal || fit.noise.exact) return fit;
    FinalFit refitted =
        refittedOnAll(fit.formula, withStatedErrors(fit.noise, fit.formula, rows.problem), rows,
                      budget != nullptr ? stepsOnManyRows : stepsFromACloseStart, budget, ranked.source);
    return unmetConstraintsOf(refitted.formula, rows) <= ranked.unmet ? std::move(refitted) : std::move(fit);
}

}  // namespace blockfit
