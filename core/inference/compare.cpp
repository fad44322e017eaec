#include "core/inference/compare.h"

#include "core/base/indices.h"
#include "core/inference/footing.h"
#include "core/inference/inspect.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>

namespace blockfit {
namespace {

/// On rows that are all to count.
double aiccOf(const Model& model, const Samples& rows) {
    NoiseEstimate noise = model.noise.exact ? NoiseEstimate() : model.noise;
    noise.outlierLimit = HUGE_VAL;
    const auto unknowns = static_cast<double>(fittedValueCount(model) + (noise.isOfEvents() ? 0 : 1));
    const double spare = static_cast<double>(rows.rows()) - unknowns - 1;
    const double likelihood = logLikelihoodOf(model.expression, noise, rows);
    if (spare <= 0 || std::isnan(likelihood)) return std::numeric_limits<double>::infinity();
    return 2 * (unknowns - likelihood) + 2 * unknowns * (unknowns + 1) / spare;
}

std::optional<double> errorLeavingRowsOut(const Model& model, const Samples& rows) {
    const ExpectedError error = leaveOneOutError(model, rows);
    return error.basis == ErrorBasis::None ? std::nullopt : std::optional(error.errors.rmse);
}

std::optional<double> natsBehindIn(const Summary& search, const Model& model) {
    for (const std::vector<Rival>* list : {&search.rivals, &search.unlisted})
        for (const Rival& rival : *list)
            if (rival.model.expression == model.expression) return rival.natsBehind;
    return {};
}

}  // namespace

Comparison::Comparison(const Study& study, std::span<const std::uint32_t> rows)
    : weighted(study.rows(rows, indicesBelow(study.problem().inputs.size()))),
      objective(study.problem().samples.select(rows), Assumptions(study.problem())) {}

Standings standingsOf(const Study& study, std::span<const Model> models, const Summary& search,
                      const std::stop_token& stop) {
    constexpr std::size_t rowsLeftOut = 5000;
    const Samples& samples = study.problem().samples;
    const std::vector<std::uint32_t> all = indicesBelow<std::uint32_t>(samples.rows());
    std::vector<std::uint32_t> kept;
    std::ranges::set_difference(all, study.outliersAmong(all), std::back_inserter(kept));
    Samples ordinary = samples.select(kept);
    ordinary.append(study.problem().furtherRowsFor(indicesBelow(samples.inputs.size())));
    const Samples few = samples.select(study.split().firstRows(rowsLeftOut));
    const Comparison comparison(study);

    Standings standings{.heldOut = Footing(models).heldOut, .rowsForEvidence = comparison.weighted.rows()};
    const double ofRecommended = search.probability && !search.front.empty()
                                     ? comparison.objective.ranked(search.best().expression).length()
                                     : NAN;
    double best = std::numeric_limits<double>::infinity();
    for (const Model& model : models) {
        if (stop.stop_requested()) break;
        const Ranked ranked = comparison.objective.ranked(model.expression);
        const std::optional<double> behind = natsBehindIn(search, model);
        const double length = behind && std::isfinite(ofRecommended) ? ofRecommended + *behind : ranked.length();
        best = std::min(best, length);
        standings.models.push_back({fittedValueCount(model), length, ranked.unmet == 0, aiccOf(model, ordinary),
                                    standings.heldOut ? model.expected.errors.rmse : errorLeavingRowsOut(model, few)});
    }
    if (std::isfinite(best))
        for (ModelStanding& standing : standings.models) standing.natsBehind -= best;
    return standings;
}

}  // namespace blockfit
