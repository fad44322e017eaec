#include "core/score/posterior.h"

#include "core/formula/groups.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

/// Of a formula at the temperature of another, so that all are weighed on the same evidence.
double logPosteriorOf(const Ranked& model, double temperature) {
    return -(model.length() + (temperature - model.temperature) * model.prior) / temperature;
}

}  // namespace

Posterior::Posterior(std::span<const Ranked* const> contenders, const Objective& objective) {
    const Ranked& best = *contenders.front();
    // Formulas that are exact on the rows differ only in their writing.
    if (best.noise.exact) {
        m_shapes.push_back({&best, 1});
        return;
    }
    std::vector<const Ranked*> formulas(contenders.begin(), contenders.end());
    const auto logPosterior = [&](const Ranked* model) { return logPosteriorOf(*model, best.temperature); };
    std::ranges::stable_sort(formulas, std::greater(), logPosterior);
    const std::vector<double>& weights = objective.samples().weights;
    const double weight = weights.empty() ? 1 : quantile(weights, 0.5);
    for (const double value : objective.poles().valuesAround(inTypicalGroup(best.expression)))
        m_deviations.push_back(best.noise.deviationAt(value) / weight);
    for (const Ranked* model : formulas)
        add({model, std::exp(logPosterior(model) - logPosterior(formulas.front())),
             objective.poles().valuesAround(inTypicalGroup(model->expression))});

    // The more intricate the likeliest shape, the more like it there are that no search has time to meet.
    const PosteriorSettings& settings = objective.settings();
    double total = 0;
    for (const Shape& shape : m_shapes) total += shape.probability;
    total *= 1 + std::exp(settings.unseenOdds + settings.unseenOddsPerNat * formulas.front()->prior);
    for (Shape& shape : m_shapes) shape.probability /= total;
    m_recommended = medoid();
}

/// A second writing of a shape is no further evidence for it. Of the two, a law's own is kept.
void Posterior::add(Shape shape) {
    constexpr double convergence = 0.05;  // how closely two fits of one shape agree, in deviations
    const auto same = std::ranges::find_if(m_shapes, [&](const Shape& other) {
        return other.formula->constants == shape.formula->constants &&
               groupParametersOf(other.formula->expression).size() ==
                   groupParametersOf(shape.formula->expression).size() &&
               squareApart(shape, other, 0, shape.curve.size()) < convergence * convergence;
    });
    if (same == m_shapes.end())
        m_shapes.push_back(std::move(shape));
    else if (shape.formula->isNamedLaw && !same->formula->isNamedLaw)
        same->formula = shape.formula;
}

double Posterior::deviationsApart(const Shape& first, const Shape& second, std::size_t probe) const {
    return std::abs(first.curve[probe] - second.curve[probe]) / m_deviations[probe];
}

double Posterior::squareApart(const Shape& first, const Shape& second, std::size_t begin, std::size_t end) const {
    constexpr std::size_t stride = 4;
    constexpr double farApart = 100;  // also where only one is defined
    double sum = 0;
    double count = 0;
    for (std::size_t probe = begin; probe < end; probe += stride, ++count)
        if (std::isfinite(m_deviations[probe]) &&
            (std::isfinite(first.curve[probe]) || std::isfinite(second.curve[probe])))
            sum += std::pow(std::fmin(deviationsApart(first, second, probe), farApart), 2);
    return sum / count;
}

/// The Bayes action for a loss of two parts: the logarithm of the prediction error if another shape is true, and that
/// of the odds against the shape itself, since a formula is also read as a law.
std::size_t Posterior::medoid() const {
    constexpr std::size_t mostCompared = 30;
    constexpr double forTheOdds = 0.05;
    const std::span<const Shape> likely = std::span(m_shapes).first(std::min(mostCompared, m_shapes.size()));
    double total = 0;
    for (const Shape& shape : likely) total += shape.probability;
    const std::size_t beyond = PoleDetector::firstPointBeyond();
    std::vector<double> losses(likely.size());
    for (std::size_t i = 0; i < likely.size(); ++i) {
        losses[i] -= forTheOdds * std::log(likely[i].probability);
        for (std::size_t j = 0; j < i; ++j) {
            const double within = squareApart(likely[i], likely[j], 0, beyond);
            const double outside = squareApart(likely[i], likely[j], beyond, m_deviations.size());
            const double loss = (std::log1p(within) + std::log1p(outside)) / 2 / total;
            losses[i] += loss * likely[j].probability;
            losses[j] += loss * likely[i].probability;
        }
    }
    return std::ranges::min_element(losses) - losses.begin();
}

std::vector<const Posterior::Shape*> Posterior::shortList() const {
    constexpr std::size_t mostListed = 4;
    constexpr double leastOdds = 0.002;
    constexpr double notableOdds = 0.25;
    std::vector<const Shape*> listed{&recommended()};
    for (const Shape& shape : m_shapes) {
        const double odds = shape.probability / m_shapes.front().probability;
        if (listed.size() > mostListed || odds < leastOdds) break;
        // A law has a meaning, so it is listed unless it is only another's limit. Any other shape must matter.
        const double leastDeviations = shape.formula->isNamedLaw || odds > notableOdds ? 0.2 : 2;
        const auto differs = [&](const Shape* other) {
            return differenceOf(shape, *other).deviations > leastDeviations;
        };
        if (std::ranges::all_of(listed, differs)) listed.push_back(&shape);
    }
    listed.erase(listed.begin());
    return listed;
}

Posterior::Difference Posterior::differenceOf(const Shape& first, const Shape& second) const {
    constexpr double telling = 2;
    Difference largest;
    for (std::size_t probe = 0; probe < m_deviations.size(); ++probe) {
        if (probe == PoleDetector::firstPointBeyond() && largest.deviations > telling) break;
        if (const double apart = deviationsApart(first, second, probe);
            std::isfinite(apart) && apart > largest.deviations)
            largest = {apart, probe};
    }
    return largest;
}

}  // namespace blockfit
