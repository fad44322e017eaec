#include "core/score/objective.h"

#include "core/base/statistics.h"
#include "core/fit/form_fitter.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/formula/parameters.h"
#include "core/score/gate.h"
#include "core/score/price.h"
#include "core/score/tune.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {
namespace {

constexpr double unranked = std::numeric_limits<double>::infinity();

/// Below so many sites, luck can fit them closely, and a number is priced at all the digits that the fit needs.
constexpr double fewSites = 50;

}  // namespace

Objective::Objective(const Samples& samples, const InputRanges& ranges, const Columns& unseen)
    : m_origins(ranges), m_samples(m_origins.withTwins(samples)), m_rows(m_samples, m_origins.withTwins(ranges)),
      m_neighbours(m_samples, m_origins.inputs()), m_noise(m_samples, m_neighbours),
      m_poles(m_samples, unseen.empty() ? unseen : m_origins.withTwins(Samples{unseen}).inputs),
      m_waves(m_rows, m_neighbours, m_origins), m_levels(m_samples.inputs) {
    Budget unlimited;
    const Form constant = fitted({constantTerm(freeAt(0))}, m_rows, linearOnly, unlimited).form;
    m_constantNats = std::min(m_noise.fit(valuesOf(constant, m_rows)).nats,
                              m_noise.fit(std::vector(m_rows.count(), quantile(m_rows.target, 0.5))).nats);
}

/// The logarithm of how many times closer than a constant the formula comes.
double Objective::gainPerRow(const NoiseFit& noise) const {
    const auto sites = static_cast<double>(m_neighbours.sites().count);
    const double kept = 1 - static_cast<double>(noise.outliers) / static_cast<double>(m_rows.count());
    return std::max(0.0, m_constantNats - noise.nats) / (sites * kept);
}

/// An exact formula has shown every part, its round numbers and its poles. Only one with a number for every other row
/// may be exact by luck.
double Objective::exactCost(const Ranked& model) const {
    // In a bracket, a constant of 1 may only set the scale. Outside, it is a claim like any other round number.
    constexpr double forAUnitOffset = 2;
    constexpr double forAnAlias = 30;
    constexpr double forATwin = 1;
    const int numbers = freeNumbersOf(model.form);
    double cost = costOf(model.form, m_origins.inputs());
    if (hasRoundOffset(model.form) && coefficientCost(model.form.front().coefficient) == 0) cost += forAUnitOffset;
    if (2 * static_cast<double>(numbers) >= model.noise.evidence) cost += numbers * gainPerRow(model.noise);
    if (m_waves.sightOf(model.form).unresolved) cost += forAnAlias;
    for (const int variable : variablesOf(model.form)) cost += m_origins.isTwin(variable) ? forATwin : 0;
    return cost;
}

/// The marginal likelihood by Laplace's method: each number costs the digits to which the rows determine it.
double Objective::inexactCost(Ranked& model, std::span<const double> predicted) const {
    const double forAnyNumber = tune("C0", 1.5);
    const auto sites = static_cast<double>(m_neighbours.sites().count);
    const double plainCost = forAnyNumber + std::log(std::max(1.0, model.noise.evidence)) / 2;
    const double constantCost = plainCost + gainPerRow(model.noise) * std::min(1.0, fewSites / sites);
    Form shape = withScalesFree(model.form);
    const bool hasRoundNumbers = freeNumbersOf(shape) > freeNumbersOf(model.form);
    normalize(shape, m_rows.positive());
    const auto repeats = static_cast<int>(model.expression.fittedValues().size()) -
                         static_cast<int>(parametersOf(model.expression).size());
    const int numbers = freeNumbersOf(shape) - std::max(0, repeats);
    // Two rows must be left to show the noise: other sites, or replicates.
    const double rows =
        m_neighbours.sites().onlyCopies ? sites : static_cast<double>(m_rows.count() - model.noise.outliers);
    if (numbers > 1 && (numbers > sites || numbers + 2 > rows)) return unranked;
    double saved = 0;
    if (hasRoundNumbers) {
        const Rows weighted = m_rows.with(m_rows.target, fittingWeights(model.noise, m_samples, predicted));
        saved = savedByRoundNumbers(model.form, weighted, model.noise.evidence, constantCost);
        model.roundByChance = saved == 0;
    }
    const double surface = savedAsASurface(shape, m_origins, plainCost);
    model.debug = fmt::format("\"surface\":{},\"steep\":{},", surface, steepnessOf(model.form)) +
                  fmt::format("\"shape\":{},\"k\":{},\"cc\":{},\"saved\":{},\"sites\":{},", shapeCost(shape, m_origins),
                              numbers, constantCost, saved, sites);
    return shapeCost(shape, m_origins) + numbers * constantCost - std::max(saved, surface) + doubtCost(model);
}

/// What a careful reader would hold against a formula. Where the residuals are noise, each doubt has a fixed price.
/// Where they are misfit, any flexible part gains a share of the error, so it must gain a clear share.
double Objective::doubtCost(Ranked& model) const {
    const WaveSight waves = m_waves.sightOf(model.form);
    if (waves.unresolved) return unranked;
    const Behaviour behaviour = m_poles.behaviourOf(model.form);
    const double intricacy = intricacyOf(model.form) + 2 * waves.cliffs;
    const auto sites = static_cast<double>(m_neighbours.sites().count);
    const double misfit = std::min(1.0, model.noise.misfit / tune("MISFIT", 0.2));
    const auto price = [&](double nats, double errorShare) { return nats + misfit * errorShare * sites; };

    double cost = intricacy * price(tune("NEST0", 1.5), tune("NEST1", 0.02));
    cost += steepnessOf(model.form) * price(0, tune("STEEP", 0.01));
    cost += waves.logCycles + waves.waves * price(0, tune("WAVE1", 0.05)) +
            waves.unrepeated * price(tune("UNREP0", 2), tune("UNREP1", 0.1));
    if (behaviour.hazard == Hazard::AmongRows) cost += price(8 + 0.06 * sites, 0.3);
    if (behaviour.hazard == Hazard::InCorners) cost += price(5, 0.1);
    cost += price(tune("EXC0", 1), tune("EXC1", 0.03)) * std::log1p(behaviour.excursion / tune("EXCS", 0.05));
    // Many rows make the least gain significant. Past the length of a law, a part must gain enough to be worth reading.
    constexpr int readableSize = 26;
    constexpr double errorShareForEachMore = 0.02;
    model.debug += fmt::format("\"intricacy\":{},\"waves\":{},\"unrep\":{},\"cycles\":{},\"hazard\":{},\"exc\":{},"
                               "\"size\":{},\"misfit\":{},\"evidence\":{},\"nats\":{},\"outliers\":{},\"relative\":{},",
                               intricacy, waves.waves, waves.unrepeated, waves.logCycles, int(behaviour.hazard),
                               behaviour.excursion, model.expression.size(), model.noise.misfit, model.noise.evidence,
                               model.noise.nats, model.noise.outliers, model.noise.relative);
    return cost + model.noise.evidence * errorShareForEachMore * std::max(0, model.expression.size() - readableSize);
}

Ranked Objective::ranked(Form form, const Expression& spelling, std::string source) const {
    Ranked model{std::move(form), m_origins.inInputs(spelling), std::move(source)};
    if (model.form.empty()) model.form = {constantTerm(fixedAt(0))};
    const std::vector<double> predicted = valuesOf(model.form, m_rows);
    model.noise = m_noise.fit(predicted);
    double squares = 0;
    for (std::size_t row = 0; row < predicted.size(); ++row)
        squares += std::pow((m_rows.target[row] - predicted[row]) * m_rows.weights[row], 2);
    model.error = std::sqrt(squares / static_cast<double>(predicted.size()));
    if (std::isfinite(model.noise.nats))
        model.cost = model.noise.exact ? exactCost(model) : inexactCost(model, predicted);
    return model;
}

Form Objective::formOf(const Expression& expression) const {
    return toForm(m_origins.inTwins(expression));
}

Ranked Objective::ranked(const Expression& expression, std::string source) const {
    if (!Gate::refusalOf(expression).empty()) return {.expression = expression, .source = std::move(source)};
    Form form = formOf(expression);
    normalize(form, m_rows.positive());
    Ranked model = ranked(std::move(form), expression, std::move(source));
    model.asItStands = true;
    model.polished = hasNamedParameters(expression);  // polishing would take its parameters apart
    return model;
}

}  // namespace blockfit
