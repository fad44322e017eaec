#include "core/search/summarize.h"

#include "core/base/parallel.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/fit/least_squares.h"
#include "core/formula/evaluator.h"
#include "core/search/verdict.h"

#include "core/formula/groups.h"
#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {
namespace {

/// Once the budget is spent on a large table, only short formulas of the front are measured, and only for this long.
constexpr int sizeForTheRest = 8;
constexpr double secondsForTheRest = 0.03;
constexpr std::size_t rowsMeasuredAtOnce = 50000;

Expression refittedOn(const Expression& formula, const NoiseEstimate& noise, const Samples& samples, Budget* budget) {
    const std::vector<double> weights =
        fittingWeights(noise, samples, evaluate(formula, samples.inputs, samples.rows()));
    // The start is close already, and a step far within the constants' standard errors is not worth a pass.
    const LeastSquaresOptions options{
        .maxIterations = hasGroupParameters(formula) ? 100 : 8,  // some groups may never have been fitted
        .tolerance = 1e-3 / samples.rows(),
        .budget = budget,
        .weights = weights,
        .standardErrors = false};
    return fitLeastSquares(formula, samples, options).expression;
}

/// The error to expect is measured first, while the held-out rows are still unseen.
ExpectedError expectedErrorOf(const Ranked& ranked, const Model& model, const SearchedRows& rows) {
    const Samples& samples = rows.problem.samples;
    constexpr std::size_t enoughRows = 20000;
    const std::vector<int> used = ranked.expression.variables();
    if (rows.heldOutUnseen && !ranked.asItStands) {
        const Samples heldOut =
            samples.select(std::span(rows.split.heldOut).first(std::min(enoughRows, rows.split.heldOut.size())), used);
        const Errors errors =
            errorsOf(evaluate(ranked.expression, heldOut.inputs, heldOut.rows()), heldOut.target, model.spread);
        // New rows will not be met much better than those that were fitted: such held-out rows are a lucky draw.
        constexpr double mostLuck = 1.25;
        if (mostLuck * errors.rmse >= model.overall().rmse) return {ErrorBasis::HeldOut, errors};
    }
    Samples seen = samples.select(rows.split.firstRows(enoughRows), used);
    seen.weights = fittingWeights(model.noise, seen, evaluate(model.expression, seen.inputs, seen.rows()));
    return leaveOneOutError(model.expression, seen, model.spread);
}

/// Where the search met no outlier, rows that it did not see may still be some. They must stand well clear of the rest.
NoiseEstimate withUnseenOutliers(NoiseEstimate noise, const Expression& formula, const SearchedRows& rows) {
    constexpr double wellClear = 1.3 * outlierDeviations;
    if (noise.exact || noise.kind != NoiseKind::Gaussian || noise.outliers > 0 ||
        rows.seen.size() == rows.problem.samples.rows())
        return noise;
    NoiseEstimate strict = noise;
    strict.outlierLimit = wellClear;
    if (!outlierRows(formula, strict, rows.ledger.training()).empty()) return noise;
    strict.outliers = outlierRows(formula, strict, rows.problem.samples).size();
    // Had mistakes been commoner than this, the search would have met one. More are where the formula fails.
    constexpr double mostInAsManyRows = 5;
    const double mostByChance =
        mostInAsManyRows * static_cast<double>(rows.problem.samples.rows()) / static_cast<double>(rows.seen.size());
    return strict.outliers > 0 && static_cast<double>(strict.outliers) <= mostByChance ? strict : noise;
}

/// Refits a formula on all the rows, under its own noise.
Model finalModel(const Ranked& ranked, const SearchedRows& rows, Budget* budget) {
    const Samples& samples = rows.problem.samples;
    Expression formula = ranked.expression;
    const bool hasTime = budget == nullptr || !budget->spent();
    NoiseEstimate noise = hasTime && !hasGroupParameters(formula) ? withUnseenOutliers(ranked.noise, formula, rows)
                                                                  : NoiseEstimate(ranked.noise);
    const std::vector<int> used = formula.variables();
    if (!ranked.asItStands && (hasGroupParameters(formula) || (!noise.exact && hasTime))) {
        Samples further = rows.problem.furtherRowsFor(used);
        const bool hasFurther = further.rows() > 0;
        if (hasFurther) further.append(samples.select(rows.split.firstRows(), used));
        // Until a group has its own constants, its rows would pass for outliers.
        if (hasGroupParameters(formula) && rows.seen.size() < samples.rows())
            formula = refittedOn(formula, {}, samples, budget);
        formula = refittedOn(formula, noise, hasFurther ? further : samples, budget);
        // The rows that the search did not see must not move a formula across a constraint.
        if (std::ssize(rows.ledger.objective().assumptions().constraints.unmetBy(formula)) > ranked.unmet &&
            !hasGroupParameters(formula))
            formula = ranked.expression;
    }
    Model model = measureModel(std::move(formula), samples, rows.split, ranked.source);
    // Rows that the search did not see may be outliers too, or may break a formula that was exact on the others.
    constexpr double roundingAtMost = 1e-5;
    const bool exactOnAll = noise.exactOnEveryRow() && model.overall().relative < roundingAtMost;
    if (noise.exactOnEveryRow()) noise = {.exact = exactOnAll};
    if (noise.outliers > 0) noise.outliers = outlierRows(model.expression, noise, samples).size();
    model.noise = noise;
    model.expected = exactOnAll && !ranked.saturatedInput ? ExpectedError{ErrorBasis::Exact, model.overall()}
                                                          : expectedErrorOf(ranked, model, rows);
    return model;
}

bool isDefinedEverywhere(const Model& model) {
    return std::isfinite(model.overall().rmse);
}

/// The measured models that are worth showing beside the recommended one, shortest first.
std::vector<Model> frontAround(const Model& recommended, const std::vector<Model>& models) {
    std::vector<Model> front;
    std::ranges::copy_if(models, std::back_inserter(front), [&](const Model& model) {
        constexpr double overfitted = 1.1;
        const bool longerAndWorse = model.expression.size() > recommended.expression.size() &&
                                    model.leading().rmse > overfitted * recommended.leading().rmse &&
                                    model.overall().rmse < recommended.overall().rmse;
        return model == recommended || (!model.expression.empty() && isDefinedEverywhere(model) && !longerAndWorse);
    });
    std::ranges::sort(front, {},
                      [](const Model& model) { return std::pair(model.expression.size(), -model.overall().rmse); });
    return front;
}

/// The contenders that differ from the best formula, and from each other, by enough for new rows to tell.
std::vector<Rival> rivalsOf(const Ranked& best, std::span<const Ranked* const> contenders, const SearchedRows& rows,
                            Budget* budget) {
    constexpr std::size_t mostRivals = 3;
    constexpr double leastDeviations = 0.3;
    if (best.noise.exact || contenders.empty()) return {};
    const PoleDetector& probes = rows.ledger.objective().poles();
    const std::vector<double>& weights = rows.problem.samples.weights;
    const double weight = weights.empty() ? 1 : quantile(rows.ledger.training().weights, 0.5);
    Columns known{probes.valuesWithin(inTypicalGroup(best.expression))};
    std::vector<Rival> rivals;
    for (const Ranked* contender : contenders) {
        if (rivals.size() == mostRivals || (budget != nullptr && budget->spent())) break;
        const std::vector<double> values = probes.valuesWithin(inTypicalGroup(contender->expression));
        const auto farthestFrom = [&](const std::vector<double>& other) {
            std::pair<double, std::size_t> farthest;
            for (std::size_t i = 0; i < values.size(); ++i)
                if (const double apart = std::abs(values[i] - other[i]) * weight / best.noise.deviationAt(other[i]);
                    std::isfinite(apart))
                    farthest = std::max(farthest, {apart, i});
            return farthest;
        };
        if (std::ranges::any_of(known, [&](const auto& other) { return farthestFrom(other).first < leastDeviations; }))
            continue;
        const auto [deviations, place] = farthestFrom(known.front());
        Rival rival{finalModel(*contender, rows, budget), contender->length() - best.length(), {}, deviations};
        rival.point.resize(rows.problem.inputs.size(), std::numeric_limits<double>::quiet_NaN());
        for (const Ranked* either : {&best, contender})
            for (const int input : inTypicalGroup(either->expression).variables())
                rival.point[input] = probes.inputAt(place, input);
        if (isDefinedEverywhere(rival.model)) rivals.push_back(std::move(rival));
        known.push_back(values);
    }
    return rivals;
}

}  // namespace

Summary summaryOf(std::vector<const Ranked*> ranking, std::span<const Ranked* const> contenders,
                  const SearchedRows& rows, Budget& budget) {
    const Problem& problem = rows.problem;
    std::ranges::stable_sort(ranking, {}, &Ranked::length);
    const bool large = problem.samples.rows() >= rowsMeasuredAtOnce;
    Budget* limit = large ? &budget : nullptr;
    std::vector<Model> models(ranking.size());
    const auto finish = [&](std::size_t i) { models[i] = finalModel(*ranking[i], rows, limit); };
    // The best-ranked comes first, and gives way only if it is undefined on a row that the search did not see.
    std::size_t chosen = 0;
    for (finish(0); !isDefinedEverywhere(models[chosen]) && chosen + 1 < models.size();) finish(++chosen);
    const Model& recommended = models[chosen];
    const bool cutShort = large && budget.spent() && !ranking[chosen]->asItStands && !recommended.noise.exact;

    Summary summary;
    const double deadline = budget.elapsed() + secondsForTheRest;
    parallelFor(models.size() - chosen, [&](std::size_t i) {
        if (i == 0)
            giveVerdict(summary, *ranking[chosen], recommended, rows);
        else if (!large || !budget.spent() ||
                 (budget.elapsed() < deadline && ranking[chosen + i]->expression.size() <= sizeForTheRest))
            finish(chosen + i);
    });
    summary.front = frontAround(recommended, models);
    summary.recommended = std::ranges::find(summary.front, recommended) - summary.front.begin();
    if (chosen == 0) summary.rivals = rivalsOf(*ranking[0], contenders, rows, limit);

    const std::vector<int> used = recommended.expression.variables();
    for (int v = 0; v < static_cast<int>(problem.inputs.size()); ++v)
        if (!std::ranges::binary_search(used, v)) summary.idleInputs.push_back(v);
    if (cutShort)
        summary.notes.push_back(fmt::format("The search ended before the constants were refitted on all the rows: they "
                                            "rest on {} of them. Continue the search, or allow it more time.",
                                            rows.seen.size()));
    else if (const std::size_t further = problem.furtherRowsFor(used).rows(); further > 0 && !recommended.noise.exact)
        summary.notes.push_back(
            fmt::format("The constants were also fitted to {} with gaps only in inputs that the formula does not use.",
                        countText(further, "row")));
    return summary;
}

}  // namespace blockfit
