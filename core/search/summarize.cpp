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

/// For all the rows, under a model's noise. Outliers get no weight.
std::vector<double> weightsUnder(const NoiseFit& noise, const Expression& formula, const Samples& samples) {
    std::vector<double> weights = evaluate(formula, samples.inputs, samples.rows());
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const double predicted = weights[i];
        const double weight = (samples.weights.empty() ? 1 : samples.weights[i]) / noise.deviationAt(predicted);
        weights[i] = std::abs(samples.target[i] - predicted) * weight < outlierDeviations ? weight : 0;
    }
    return weights;
}

/// Refits formulas on all the training rows, the first one first, while the budget lasts.
void refitOnAllRows(std::vector<Expression>& formulas, const Ranked& best, const Samples& samples,
                    const RowSplit& split, Budget& budget) {
    std::vector<double> weights = weightsUnder(best.noise, best.expression, samples);
    for (const std::uint32_t row : split.heldOut) weights[row] = 0;
    // The start is close already, and a step far within the constants' standard errors is not worth a pass.
    const LeastSquaresOptions options{
        .maxIterations = 8, .tolerance = 1e-3 / samples.rows(), .budget = &budget, .weights = weights};
    const auto refit = [&](std::size_t i) {
        if (!budget.spent()) formulas[i] = fitLeastSquares(formulas[i], samples, options).expression;
    };
    refit(0);
    parallelFor(formulas.size() - 1, [&](std::size_t i) { refit(i + 1); });
}

bool isDefinedEverywhere(const Model& model) {
    return std::isfinite(model.training.rmse) && std::isfinite(model.heldOut.rmse);
}

Finding findingFor(const Ranked& chosen, const Model& measured, const Ledger& ledger) {
    if (&chosen != &ledger.best()) return Finding::Approximate;
    constexpr double roundingAtMost = 1e-5;
    const bool holdsOnAllRows = std::max(measured.training.relative, measured.heldOut.relative) < roundingAtMost;
    if (chosen.noise.exact && (holdsOnAllRows || !chosen.noise.outliers.empty())) return Finding::Exact;
    if (chosen.expression.variables().empty()) return Finding::NoRelation;
    return ledger.leavesNoise() ? Finding::WithinNoise : Finding::Approximate;
}

NoiseEstimate noiseOn(const Ranked& chosen, const Model& model, const Samples& samples, const RowSplit& split,
                      std::size_t rowsSeen) {
    NoiseEstimate noise{chosen.noise.absolute, chosen.noise.relative};
    noise.outliers = std::ranges::count_if(chosen.noise.outliers, [&](std::uint32_t row) { return row < rowsSeen; });
    if (rowsSeen < split.training.size() && noise.outliers > 0) {
        const std::vector<double> weights = weightsUnder(chosen.noise, model.expression, samples);
        const auto isOutlier = [&](std::uint32_t row) { return weights[row] == 0; };
        noise.outliers = std::ranges::count(weights, 0.0) - std::ranges::count_if(split.heldOut, isOutlier);
    }
    if (chosen.noise.exact) noise.absolute = noise.relative = 0;
    return noise;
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

Summary summarize(const Ledger& ledger, const Problem& problem, const RowSplit& split, Budget& budget) {
    std::vector<const Ranked*> ranking = ledger.front();
    std::ranges::stable_sort(ranking, {}, &Ranked::length);
    std::vector<Expression> formulas;
    formulas.reserve(ranking.size());
    for (const Ranked* model : ranking) formulas.push_back(model->expression);
    const std::size_t rowsSeen = ledger.rows().count();
    if (rowsSeen < split.training.size() && !ledger.best().noise.exact && !budget.spent())
        refitOnAllRows(formulas, ledger.best(), problem.samples, split, budget);

    // The best-ranked comes first, and gives way only if it is undefined on a row that the search did not see.
    std::vector<Model> models(ranking.size());
    const auto measure = [&](std::size_t i) {
        models[i] = measureModel(formulas[i], problem.samples, split, ranking[i]->source);
    };
    std::size_t chosen = 0;
    for (measure(0); !isDefinedEverywhere(models[chosen]) && chosen + 1 < models.size();) measure(++chosen);
    const Model& recommended = models[chosen];

    Summary summary;
    const double deadline = budget.elapsed() + secondsForTheRest;
    parallelFor(models.size() - chosen, [&](std::size_t i) {
        if (i == 0) {
            summary.finding = findingFor(*ranking[chosen], recommended, ledger);
            summary.noise = noiseOn(*ranking[chosen], recommended, problem.samples, split, rowsSeen);
        } else if (problem.samples.rows() < rowsMeasuredAtOnce || !budget.spent() || budget.elapsed() < deadline) {
            measure(chosen + i);
        }
    });
    summary.front = frontAround(recommended, models);
    summary.recommended = std::ranges::find(summary.front, recommended) - summary.front.begin();
    const std::vector<int> used = recommended.expression.variables();
    for (int v = 0; v < static_cast<int>(problem.inputs.size()); ++v)
        if (!std::ranges::binary_search(used, v)) summary.idleInputs.push_back(v);
    if (ledger.hasPole(*ranking[chosen]))
        summary.notes.emplace_back("The recommended formula has a pole, or is undefined, between the rows.");
    if (const std::optional<int> input = ranking[chosen]->saturatedInput)
        summary.notes.push_back(fmt::format("'{}' takes only {} values, and the formula has enough constants to meet "
                                            "them all. It may not hold between them.",
                                            problem.inputs[*input].name, ledger.levels().of(*input)));
    if (split.heldOut.empty() && problem.samples.rows() < handfulOfRows)
        summary.notes.push_back(fmt::format("With only {} rows, none are held out, and other formulas may fit as well.",
                                            problem.samples.rows()));
    return summary;
}

}  // namespace blockfit
