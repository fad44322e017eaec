#include "core/search/censored_ranking.h"

#include "core/base/indices.h"
#include "core/fit/likelihood/fit.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

double highestLogLikelihood(const Expression& formula, const NoiseEstimate& noise, const Samples& samples) {
    constexpr int steps = 30;
    const Fit fit = maximizeLikelihood(formula, noise, samples, {.maxIterations = steps, .tolerance = 1e-8});
    return fit.isDefined() ? logLikelihoodOf(fit.expression, fit.noise, samples) : -HUGE_VAL;
}

}  // namespace

std::vector<Ranked> rankedWithCensoredRows(std::span<const Ranked* const> ranking, const SearchedRows& rows) {
    const Problem& problem = rows.problem;
    if (problem.incomplete.rows() == 0 || ranking.front()->noise.exact) return {};
    NoiseEstimate noise(ranking.front()->noise);
    noise.outlierLimit = HUGE_VAL;
    noise.ceiling = problem.knowledge.ceiling.value_or(HUGE_VAL);
    const Samples further = problem.furtherRowsFor(indicesBelow(problem.inputs.size()));
    // The same share of them as the search saw of the others.
    const double stride = static_cast<double>(problem.samples.rows()) / static_cast<double>(rows.seen.size());
    std::vector<std::uint32_t> censored;
    for (std::uint32_t row = 0; row < further.rows(); ++row)
        if (row >= stride * static_cast<double>(censored.size()) && noise.isCensored(further, row))
            censored.push_back(row);
    if (censored.empty()) return {};

    const Samples measured = problem.samples.select(rows.seen);
    Samples all = measured;
    all.append(further.select(censored));
    std::vector<Ranked> again;
    for (const Ranked* each : ranking) {
        const double more = highestLogLikelihood(each->expression, noise, measured) -
                            highestLogLikelihood(each->expression, noise, all);
        again.emplace_back(*each).cost += std::isfinite(more) ? more : HUGE_VAL;
    }
    return again;
}

}  // namespace blockfit
