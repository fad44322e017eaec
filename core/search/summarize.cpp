#include "core/search/summarize.h"

#include "core/base/parallel.h"
#include "core/fit/least_squares.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Once the budget is spent on a large table, no further formula of the front is measured after this long.
constexpr double secondsForTheRest = 0.03;
constexpr std::size_t rowsMeasuredAtOnce = 50000;

/// Refits a formula on all the rows, under its own noise.
Model finalModel(const Ranked& ranked, const Samples& samples, const RowSplit& split, Budget* budget) {
    Expression formula = ranked.expression;
    NoiseEstimate noise = ranked.noise.exactOnEveryRow() ? NoiseEstimate{.exact = true} : NoiseEstimate(ranked.noise);
    std::vector<double> predicted = evaluate(formula, samples.inputs, samples.rows());
    if (!ranked.asItStands && !noise.exact) {
        const std::vector<double> weights = fittingWeights(noise, samples, predicted);
        // The start is close already, and a step far within the constants' standard errors is not worth a pass.
        const LeastSquaresOptions options{
            .maxIterations = 8, .tolerance = 1e-3 / samples.rows(), .budget = budget, .weights = weights};
        formula = fitLeastSquares(formula, samples, options).expression;
    }
    if (noise.outliers > 0) {
        predicted = evaluate(formula, samples.inputs, samples.rows());
        noise.outliers = 0;
        for (std::size_t row = 0; row < samples.rows(); ++row)
            noise.outliers += noise.isOutlier(samples, row, predicted[row]);
    }
    Model model = measureModel(std::move(formula), samples, split, ranked.source);
    model.noise = noise;
    return model;
}

bool isDefinedEverywhere(const Model& model) {
    return std::isfinite(model.training.rmse) && std::isfinite(model.heldOut.rmse);
}

Finding findingFor(const Ranked& chosen, const Model& measured, const Objective& objective) {
    constexpr double roundingAtMost = 1e-5;
    const bool holdsOnAllRows = std::max(measured.training.relative, measured.heldOut.relative) < roundingAtMost;
    if (chosen.noise.exact && (holdsOnAllRows || chosen.noise.outliers > 0)) return Finding::Exact;
    if (chosen.expression.variables().empty()) return Finding::NoRelation;
    return objective.leavesNoise(chosen) ? Finding::WithinNoise : Finding::Approximate;
}

/// The measured models that are worth showing beside the recommended one, shortest first.
std::vector<Model> frontAround(const Model& recommended, const std::vector<Model>& models) {
    std::vector<Model> front;
    std::ranges::copy_if(models, std::back_inserter(front), [&](const Model& model) {
        constexpr double overfitted = 1.1;
        const bool longerAndWorse = model.expression.size() > recommended.expression.size() &&
                                    model.heldOut.rmse > overfitted * recommended.heldOut.rmse &&
                                    model.training.rmse < recommended.training.rmse;
        return model == recommended || (!model.expression.empty() && isDefinedEverywhere(model) && !longerAndWorse);
    });
    std::ranges::sort(front, {},
                      [](const Model& model) { return std::pair(model.expression.size(), -model.training.rmse); });
    return front;
}

}  // namespace

Summary summarize(std::vector<const Ranked*> ranking, const Objective& objective, const Problem& problem,
                  const RowSplit& split, Budget& budget) {
    std::ranges::stable_sort(ranking, {}, &Ranked::length);
    const bool large = problem.samples.rows() >= rowsMeasuredAtOnce;
    std::vector<Model> models(ranking.size());
    const auto finish = [&](std::size_t i) {
        models[i] = finalModel(*ranking[i], problem.samples, split, large ? &budget : nullptr);
    };
    // The best-ranked comes first, and gives way only if it is undefined on a row that the search did not see.
    std::size_t chosen = 0;
    for (finish(0); !isDefinedEverywhere(models[chosen]) && chosen + 1 < models.size();) finish(++chosen);
    const Model& recommended = models[chosen];

    Summary summary;
    if (large && budget.spent() && !ranking[chosen]->asItStands && !recommended.noise.exact)
        summary.notes.push_back(fmt::format("The search ended before the constants were refitted on all the rows: they "
                                            "rest on {} of them. Continue the search, or allow it more time.",
                                            objective.samples().rows()));
    const double deadline = budget.elapsed() + secondsForTheRest;
    parallelFor(models.size() - chosen, [&](std::size_t i) {
        if (i == 0)
            summary.finding = chosen == 0 ? findingFor(*ranking[0], recommended, objective) : Finding::Approximate;
        else if (!large || !budget.spent() || budget.elapsed() < deadline)
            finish(chosen + i);
    });
    summary.front = frontAround(recommended, models);
    summary.recommended = std::ranges::find(summary.front, recommended) - summary.front.begin();
    const std::vector<int> used = recommended.expression.variables();
    for (int v = 0; v < static_cast<int>(problem.inputs.size()); ++v)
        if (!std::ranges::binary_search(used, v)) summary.idleInputs.push_back(v);
    if (objective.hasPole(*ranking[chosen]))
        summary.notes.emplace_back("The recommended formula has a pole, or is undefined, between the rows.");
    if (const std::optional<int> input = ranking[chosen]->saturatedInput)
        summary.notes.push_back(fmt::format("'{}' takes only {} values, and the formula has enough constants to meet "
                                            "them all. It may not hold between them.",
                                            problem.inputs[*input].name, objective.levels().of(*input)));
    if (split.heldOut.empty() && problem.samples.rows() < handfulOfRows)
        summary.notes.push_back(fmt::format("With only {} rows, none are held out, and other formulas may fit as well.",
                                            problem.samples.rows()));
    return summary;
}

}  // namespace blockfit
