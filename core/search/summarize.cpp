#include "core/search/summarize.h"

#include "core/fit/least_squares.h"
#include "core/fit/parallel.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Once the budget is spent, formulas beyond the recommended one are measured for no longer than this.
constexpr double secondsForTheRest = 0.06;

/// All the rows, weighted for a model's noise. Held-out rows and outliers get no weight.
Samples weightedForFinish(const Ranked& model, const Samples& samples, const RowSplit& split) {
    constexpr double outlierDeviations = 5;
    Samples weighted = samples;
    weighted.weights.resize(samples.rows(), 1.0);
    const std::vector<double> predicted = evaluate(model.expression, samples.inputs, samples.rows());
    for (std::size_t i = 0; i < predicted.size(); ++i) {
        const double weight = weighted.weights[i] / model.noise.deviationAt(predicted[i]);
        weighted.weights[i] = std::abs(samples.target[i] - predicted[i]) * weight < outlierDeviations ? weight : 0;
    }
    for (const std::uint32_t row : split.heldOut) weighted.weights[row] = 0;
    return weighted;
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
        constexpr double outlierDeviations = 4.5;
        const std::vector<double> predicted = evaluate(model.expression, samples.inputs, samples.rows());
        noise.outliers = std::ranges::count_if(split.training, [&](std::uint32_t row) {
            const double weight = samples.weights.empty() ? 1 : samples.weights[row];
            return std::abs(samples.target[row] - predicted[row]) * weight >
                   outlierDeviations * chosen.noise.deviationAt(predicted[row]);
        });
    }
    if (chosen.noise.exact) noise.absolute = noise.relative = 0;
    return noise;
}

}  // namespace

Summary summarize(const Ledger& ledger, const Problem& problem, const RowSplit& split, Budget& budget) {
    std::vector<const Ranked*> ranking = ledger.front();
    std::ranges::stable_sort(ranking, {}, &Ranked::length);
    std::vector<Expression> formulas;
    formulas.reserve(ranking.size());
    for (const Ranked* model : ranking) formulas.push_back(model->expression);
    const std::size_t rowsSeen = ledger.rows().count();
    if (rowsSeen < split.training.size() && !ledger.best().noise.exact && !budget.spent()) {
        const Samples weighted = weightedForFinish(ledger.best(), problem.samples, split);
        const auto finish = [&](std::size_t i) {
            if (budget.spent()) return;
            formulas[i] = fitLeastSquares(formulas[i], weighted, {8, 1e-3 / weighted.rows(), &budget}).expression;
        };
        finish(0);
        parallelFor(formulas.size() - 1, [&](std::size_t i) { finish(i + 1); });
    }

    // The best-ranked comes first, and gives way only if it is undefined on a row that the search did not see.
    std::vector<Model> models(ranking.size());
    const auto measure = [&](std::size_t i) {
        models[i] = measureModel(formulas[i], problem.samples, split, ranking[i]->source);
    };
    std::size_t chosen = 0;
    for (measure(0); !isDefinedEverywhere(models[chosen]) && chosen + 1 < models.size();) measure(++chosen);
    const double deadline = budget.elapsed() + secondsForTheRest;
    constexpr std::size_t rowsMeasuredAtOnce = 50000;
    parallelFor(models.size() - chosen - 1, [&](std::size_t i) {
        if (problem.samples.rows() < rowsMeasuredAtOnce || !budget.spent() || budget.elapsed() < deadline)
            measure(chosen + 1 + i);
    });

    Summary summary;
    const Model recommended = models[chosen];
    std::ranges::copy_if(models, std::back_inserter(summary.front), [&](const Model& model) {
        constexpr double overfitted = 1.1;
        const bool longerAndWorse = model.expression.size() > recommended.expression.size() &&
                                    model.heldOut.rmse > overfitted * recommended.heldOut.rmse &&
                                    model.training.rmse < recommended.training.rmse;
        return model == recommended || (!model.expression.empty() && isDefinedEverywhere(model) && !longerAndWorse);
    });
    std::ranges::sort(summary.front, {},
                      [](const Model& model) { return std::pair(model.expression.size(), -model.training.rmse); });
    summary.recommended = std::ranges::find(summary.front, recommended) - summary.front.begin();
    summary.finding = findingFor(*ranking[chosen], recommended, ledger);
    summary.noise = noiseOn(*ranking[chosen], recommended, problem.samples, split, rowsSeen);
    const std::vector<int> used = recommended.expression.variables();
    for (int v = 0; v < static_cast<int>(problem.inputs.size()); ++v)
        if (!std::ranges::binary_search(used, v)) summary.idleInputs.push_back(v);
    if (ranking[chosen]->hasPole)
        summary.notes.emplace_back("The recommended formula has a pole, or is undefined, between the rows.");
    if (split.heldOut.empty() && problem.samples.rows() < 20)
        summary.notes.push_back(fmt::format("With only {} rows, none are held out, and other formulas may fit as well.",
                                            problem.samples.rows()));
    return summary;
}

}  // namespace blockfit
