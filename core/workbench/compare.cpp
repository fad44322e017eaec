#include "core/workbench/compare.h"

#include "core/base/indices.h"
#include "core/base/statistics.h"
#include "core/workbench/footing.h"
#include "core/workbench/inspect.h"
#include "core/workbench/revision.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <numbers>

namespace blockfit {
namespace {

/// The same rows, weighted by a model's noise, with none set aside.
Samples weightedByOwnNoise(Samples rows, const Model& model, std::span<const double> predicted) {
    const NoiseEstimate& noise = model.noise;
    if (!noise.exact)
        rows.weights = fittingWeights({.absolute = noise.absolute, .relative = noise.relative, .kind = noise.kind},
                                      rows, predicted);
    return rows;
}

double logLikelihoodOfEvents(NoiseKind kind, std::span<const double> actual, std::span<const double> predicted) {
    constexpr double tiny = 1e-12;
    double sum = 0;
    for (std::size_t row = 0; row < actual.size(); ++row) {
        const double mean = std::max(predicted[row], tiny);
        int sign = 0;  // std::lgamma() would write it to a global
        sum += kind == NoiseKind::Counts ? actual[row] * std::log(mean) - mean - lgamma_r(actual[row] + 1, &sign)
                                         : std::log(std::clamp(actual[row] == 1 ? mean : 1 - mean, tiny, 1.0));
    }
    return sum;
}

/// With the scale of the noise at its likeliest.
double gaussianLogLikelihood(const Model& model, const Samples& rows, std::span<const double> predicted) {
    const bool logarithmic = model.noise.kind == NoiseKind::Logarithmic;
    const std::vector<double> weights = logarithmic ? rows.weights : weightedByOwnNoise(rows, model, predicted).weights;
    std::vector<double> misses;
    double sum = 0;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        const double weight = weights.empty() ? 1 : weights[row];
        const double actual = rows.target[row];
        misses.push_back(weight * (logarithmic ? std::log(actual / predicted[row]) : actual - predicted[row]));
        if (!std::isfinite(misses.back())) return -std::numeric_limits<double>::infinity();
        sum += std::log(logarithmic ? weight / actual : weight);
    }
    const double deviation = std::max(rootMeanSquareOf(misses), std::numeric_limits<double>::min());
    return sum - static_cast<double>(rows.rows()) * (std::log(deviation) + (1 + std::log(2 * std::numbers::pi)) / 2);
}

double aiccOf(const Model& model, const Samples& rows) {
    const std::vector<double> predicted = evaluate(model.expression, rows.inputs, rows.rows());
    const bool events = model.noise.kind == NoiseKind::Counts || model.noise.kind == NoiseKind::YesOrNo;
    const auto unknowns = static_cast<double>(fittedValueCount(model.expression) + (events ? 0 : 1));
    const double spare = static_cast<double>(rows.rows()) - unknowns - 1;
    const double likelihood = events ? logLikelihoodOfEvents(model.noise.kind, rows.target, predicted)
                                     : gaussianLogLikelihood(model, rows, predicted);
    if (spare <= 0 || std::isnan(likelihood)) return std::numeric_limits<double>::infinity();
    return 2 * (unknowns - likelihood) + 2 * unknowns * (unknowns + 1) / spare;
}

std::optional<double> errorLeavingRowsOut(const Model& model, Samples rows) {
    rows.weights = fittingWeights(model.noise, rows, evaluate(model.expression, rows.inputs, rows.rows()));
    const ExpectedError error = leaveOneOutError(model.expression, rows, model.spread);
    return error.basis == ErrorBasis::None ? std::nullopt : std::optional(error.errors.rmse);
}

}  // namespace

Standings standingsOf(const Study& study, std::span<const Model> models, const std::stop_token& stop) {
    constexpr std::size_t rowsLeftOut = 5000;
    const Samples& samples = study.problem().samples;
    const std::vector<std::uint32_t> all = indicesBelow<std::uint32_t>(samples.rows());
    std::vector<std::uint32_t> kept;
    std::ranges::set_difference(all, study.outliersAmong(all), std::back_inserter(kept));
    const Samples ordinary = samples.select(kept);
    const Samples few = samples.select(study.split().firstRows(rowsLeftOut));
    const Comparison comparison(study);

    Standings standings{.heldOut = Footing(models).heldOut, .rowsForEvidence = comparison.weighted.rows()};
    double best = std::numeric_limits<double>::infinity();
    for (const Model& model : models) {
        if (stop.stop_requested()) break;
        const Ranked ranked = comparison.objective.ranked(model.expression);
        best = std::min(best, ranked.length());
        standings.models.push_back({fittedValueCount(model.expression), ranked.length(), ranked.unmet == 0,
                                    aiccOf(model, ordinary),
                                    standings.heldOut ? model.expected.errors.rmse : errorLeavingRowsOut(model, few)});
    }
    if (std::isfinite(best))
        for (ModelStanding& standing : standings.models) standing.natsBehind -= best;
    return standings;
}

}  // namespace blockfit
