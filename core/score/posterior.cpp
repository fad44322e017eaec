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
    measureAgainst(best, objective);
    std::erase_if(formulas, [](const Ranked* model) { return !std::isfinite(model->length()); });
    for (const Ranked* model : formulas)
        add({model, std::exp(logPosterior(model) - logPosterior(formulas.front())),
             objective.poles().valuesAround(inTypicalGroup(model->expression))});

    // The more intricate the likeliest shape, the more like it there are that no search has time to meet.
    const PosteriorSettings& settings = objective.settings();
    double total = 0;
    for (const Shape& shape : m_shapes) total += shape.probability;
    total *= 1 + std::exp(settings.unseenOdds + settings.unseenOddsPerNat * formulas.front()->prior);
    for (Shape& shape : m_shapes) shape.probability /= total;
    std::ranges::stable_sort(m_shapes, std::greater(), &Shape::probability);
    m_recommended = medoid();
    measureAgainst(*recommended().formula, objective);
}

void Posterior::measureAgainst(const Ranked& model, const Objective& objective) {
    const std::vector<double>& weights = objective.samples().weights;
    const double weight = weights.empty() ? 1 : quantile(weights, 0.5);
    m_deviations = objective.poles().valuesAround(inTypicalGroup(model.expression));
    // A chance near 0 or 1 has next to no noise, beside which any difference would be vast.
    const bool isChance = model.noise.kind == NoiseKind::YesOrNo;
    for (double& value : m_deviations) value = model.noise.deviationAt(isChance ? 0.5 : value) / weight;
}

/// A second writing of a shape is no further evidence for it, and of the two a law's own is kept. A shape that has run
/// off to a limit, as a hyperbola does to a line, is evidence for that limit.
void Posterior::add(Shape shape) {
    constexpr double convergence = 0.05;  // how closely two fits of one shape agree, in deviations
    constexpr double atALimit = 0.005;
    const Ranked& formula = *shape.formula;
    for (Shape& other : m_shapes) {
        if (groupParametersOf(other.formula->expression).size() != groupParametersOf(formula.expression).size())
            continue;
        const double apart = std::sqrt(squareApart(shape, other, 0, shape.curve.size()));
        const int more = formula.constants - other.formula->constants;
        if (!(apart < (more == 0 ? convergence : atALimit))) continue;
        if (more != 0) other.probability += shape.probability;
        if (more < 0 || (more == 0 && formula.isNamedLaw && !formula.isFinal && !other.formula->isNamedLaw))
            other.formula = &formula;
        return;
    }
    m_shapes.push_back(std::move(shape));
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

/// The Bayes action if the loss is the logarithm of the prediction error. A formula is also read as a law, so only the
/// front-runners are eligible, and their odds break near ties. A further constant must be nearly as likely as not.
std::size_t Posterior::medoid() const {
    constexpr std::size_t mostCompared = 40;
    constexpr double leastOdds = 0.2;
    constexpr double leastOddsIfLonger = 0.5;
    constexpr double forTheOdds = 0.02;
    const std::span<const Shape> likely = std::span(m_shapes).first(std::min(mostCompared, m_shapes.size()));
    // To recommend any formula is to claim a relation.
    if (likely.front().formula->expression.variables().empty()) return 0;
    const std::size_t beyond = PoleDetector::firstPointBeyond();
    std::vector<double> losses;
    for (const Shape& shape : likely) {
        const bool isLonger = shape.formula->constants > likely.front().formula->constants;
        if (shape.probability < (isLonger ? leastOddsIfLonger : leastOdds) * likely.front().probability) {
            losses.push_back(HUGE_VAL);
            continue;
        }
        double loss = 0;
        double total = 0;
        for (const Shape& truth : likely) {
            const double weight = predictiveWeight(truth.probability);
            const double within = squareApart(shape, truth, 0, beyond);
            const double outside = squareApart(shape, truth, beyond, m_deviations.size());
            loss += weight * (std::log1p(within) + std::log1p(outside)) / 2;
            total += weight;
        }
        losses.push_back(loss / total - forTheOdds * std::log(shape.probability));
    }
    return std::ranges::min_element(losses) - losses.begin();
}

/// After the front-runners, a reader wants to know which of the usual shapes are still tenable, more than which odd
/// ones fit a little better. So for the other places the prior counts twice.
std::vector<const Posterior::Shape*> Posterior::shortList() const {
    constexpr std::size_t mostListed = 4;
    constexpr double leastOdds = 1e-3;
    constexpr double oddsOfAFrontRunner = 1.0 / 3;
    constexpr double leastDeviations = 0.3;
    const auto oddsOf = [this](const Shape* shape) { return shape->probability / m_shapes.front().probability; };
    std::vector<const Shape*> tenable;
    for (const Shape& shape : m_shapes)
        if (&shape != &recommended() && oddsOf(&shape) >= leastOdds) tenable.push_back(&shape);
    std::ranges::stable_sort(tenable, std::greater(), [&](const Shape* shape) {
        return oddsOf(shape) > oddsOfAFrontRunner ? HUGE_VAL : std::log(shape->probability) - shape->formula->prior;
    });
    std::vector<const Shape*> listed;
    for (const Shape* shape : tenable) {
        const auto differs = [&](const Shape* other) { return gapBetween(*shape, *other) > leastDeviations; };
        // A law has a meaning of its own, even where it draws another's curve.
        const bool isNew = (shape->formula->isNamedLaw && oddsOf(shape) > oddsOfAFrontRunner) ||
                           (differs(&recommended()) && std::ranges::all_of(listed, differs));
        if (isNew && listed.size() < mostListed) listed.push_back(shape);
    }
    std::ranges::sort(listed);
    return listed;
}

double Posterior::gapBetween(const Shape& first, const Shape& second) const {
    double largest = 0;
    for (std::size_t probe = 0; probe < m_deviations.size(); ++probe)
        largest = std::fmax(largest, deviationsApart(first, second, probe));
    return largest;
}

}  // namespace blockfit
