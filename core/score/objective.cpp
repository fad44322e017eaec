#include "core/score/objective.h"

#include "core/base/statistics.h"
#include "core/fit/form_fitter.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"
#include "core/score/constants_of_nature.h"
#include "core/score/gate.h"
#include "core/score/penalties.h"
#include "core/score/prior.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

constexpr double unranked = std::numeric_limits<double>::infinity();

/// Below so many design points, luck can fit them closely, and a number costs all the digits that the fit needs.
constexpr double fewDesignPoints = 50;

/// The most rows that some term, or a pole in one, stands out on while it is next to nothing on all others: a spike
/// that is there to meet outliers. It can meet a row or two, or one for each of its numbers. 0 if there is no spike.
std::ptrdiff_t rowsThreadedBy(const Form& form, const Rows& rows) {
    std::ptrdiff_t threaded = 0;
    const auto lookAt = [&](const Term& term) {
        constexpr double nextToNothing = 1e-8;
        const std::vector<double> values = valuesOf({term}, rows);
        const double least = nextToNothing * magnitudeQuantile(values, 1);
        const auto met = std::ranges::count_if(values, [least](double value) { return std::abs(value) > least; });
        if (met <= std::max(2, freeNumbersOf({term}))) threaded = std::max({threaded, met, std::ptrdiff_t{2}});
    };
    forEachTerm(form, [&](const Term& term) {
        if (rows.count() < handfulOfRows || std::ranges::all_of(term.factors, &Factor::isVariable)) return;
        lookAt(term);
        for (const Factor& factor : term.factors)
            if (factor.isBracket() && factor.power.value < 0)
                lookAt(termOf(bracketFactor(factor.argument, fixedAt(-1))));
    });
    return threaded;
}

}  // namespace

int fittedNumbersOf(const Ranked& model, const Form& shape) {
    if (!hasNamedParameters(model.expression) && !hasThresholds(model.expression)) return freeNumbersOf(shape);
    const auto distinct = static_cast<int>(parametersOf(model.expression).size());
    if (hasThresholds(model.expression)) return distinct;
    const int uses = std::max(static_cast<int>(model.expression.fittedValues().size()), freeNumbersOf(model.form));
    return std::max(distinct, freeNumbersOf(shape) - std::max(0, uses - distinct));
}

Objective::Objective(Samples samples, const InputRanges& ranges, const Columns& unseen, Assumptions assumptions)
    : m_assumptions(std::move(assumptions)), m_origins(ranges), m_samples(m_origins.withShifted(std::move(samples))),
      m_rows(m_samples, m_origins.withShifted(ranges)), m_neighbours(m_samples, m_origins.inputs()),
      m_noise(m_samples, m_neighbours, m_assumptions.errors, m_assumptions.mayBeCounts),
      m_poles(m_samples, unseen.empty() ? unseen : m_origins.withShifted(Samples{unseen}).inputs),
      m_sinusoids(m_rows, m_neighbours, m_origins), m_levels(m_samples.inputs) {
    if (const std::optional<int> group = m_assumptions.groupInput)
        m_groups = 1 + static_cast<int>(gapsIn(m_samples.inputs[*group]).size());
    Budget unlimited;
    const Form constant = fitted({constantTerm(freeAt(0))}, m_rows, linearOnly, unlimited).form;
    m_constantNats = std::min(m_noise.fit(valuesOf(constant, m_rows)).nats,
                              m_noise.fit(std::vector(m_rows.count(), quantile(m_rows.target, 0.5))).nats);
}

/// The logarithm of how many times closer than a constant the formula comes.
double Objective::gainPerRow(const NoiseFit& noise) const {
    const auto designPoints = static_cast<double>(m_neighbours.designPoints().count);
    const double kept = 1 - static_cast<double>(noise.outliers) / static_cast<double>(m_rows.count());
    return std::max(0.0, m_constantNats - noise.nats) / (designPoints * kept);
}

int Objective::furtherGroupValuesOf(const Expression& formula) const {
    return m_groups == 1 ? 0 : (m_groups - 1) * static_cast<int>(groupParametersOf(formula).size());
}

std::optional<DimensionalConstants> Objective::dimensionalConstantsOf(const Form& form) const {
    if (!m_assumptions.dimensions.constrain()) return std::nullopt;
    std::vector<int> inputs(m_rows.variables());
    for (int variable = 0; variable < std::ssize(inputs); ++variable) inputs[variable] = m_origins.inputOf(variable);
    return m_assumptions.dimensions.dimensionalConstantsOf(renumbered(form, inputs));
}

/// What groups and units add to the cost of any formula.
double Objective::costOfAssumptions(const Ranked& model, const Reading& reading) const {
    constexpr double forAGroupsValue = 1;
    const double rowsInAGroup = std::max(1.0, static_cast<double>(m_rows.count()) / m_groups);
    double cost = furtherGroupValuesOf(model.expression) * (forAGroupsValue + std::log(rowsInAGroup) / 2);
    // How widely a parameter's values lie has to be learnt too.
    constexpr double forBeingByGroup = 3;
    if (m_groups > 1) cost += forBeingByGroup * static_cast<double>(groupParametersOf(model.expression).size());
    // Real laws have constants with a dimension, so this is only a preference.
    constexpr double forHavingAny = 5;
    constexpr double forEach = 2;
    constexpr double forBeingRoundToo = 4;
    if (const auto& constants = reading.dimensional; constants && constants->all > 0)
        cost += forHavingAny + forEach * constants->all + (model.noise.exact ? 0 : forBeingRoundToo * constants->round);
    return cost;
}

/// An exact formula has shown every part, its round numbers and its poles. Only one with a number for every other row
/// may be exact by luck.
double Objective::exactCost(const Ranked& model, const Reading& reading, std::span<const double> predicted) const {
    // In a bracket, a constant of 1 may only set the scale. Outside, it is a claim like any other round number.
    constexpr double forAUnitOffset = 2;
    constexpr double forAnAlias = 30;
    constexpr double forAThreadedRow = 50;  // more than it would cost as an outlier
    constexpr double forAShift = 1;
    const int numbers = freeNumbersOf(model.form);
    double cost = costOf(model.form, m_origins.inputs());
    if (reading.hasThresholds)
        cost = std::min(cost, costAsWritten(model.expression, m_origins.inputs()) +
                                  parametersOf(model.expression).size() * coefficientCost(freeAt(1)));
    if (hasRoundOffset(model.form) && coefficientCost(model.form.front().coefficient) == 0) cost += forAUnitOffset;
    if (2 * static_cast<double>(numbers) >= model.noise.evidence) cost += numbers * gainPerRow(model.noise);
    cost += forAThreadedRow * static_cast<double>(rowsThreadedBy(model.form, m_rows));
    cost += costOfRemainder(m_noise.shareOfRounding(predicted));
    if (m_sinusoids.sightOf(model.form).unresolved) cost += forAnAlias;
    for (const int variable : variablesOf(model.form)) cost += m_origins.isShifted(variable) ? forAShift : 0;
    return cost;
}

/// The nats by which round numbers and constants of nature are shorter than free ones. Notes if the former are not.
double Objective::savedByKnownNumbers(Ranked& model, const Reading& reading, std::span<const double> predicted,
                                      double constantCost) const {
    // The standard errors come from the form, in which a tied number is several.
    if (reading.hasThresholds || hasNamedParameters(model.expression)) return 0;
    const bool hasRoundNumbers = freeNumbersOf(withScalesFree(model.form)) > freeNumbersOf(model.form);
    const bool hasExtremeNumbers = hasExtremeCoefficient(model.form);
    if (!hasRoundNumbers && !hasExtremeNumbers) return 0;
    const Rows weighted = m_rows.with(m_rows.target, fittingWeights(model.noise, m_samples, predicted));
    const double evidence = model.noise.evidence;
    double saved = 0;
    if (hasRoundNumbers) {
        saved = savedByRoundNumbers(model.form, weighted, evidence, constantCost, reading.hasConsistentUnits());
        model.roundByChance = saved == 0;
    }
    return hasExtremeNumbers ? saved + agreementWithNature(model.form, weighted, evidence).nats : saved;
}

/// The shortest of the codes that apply: part by part, as a named law, by its dimensions, or as it is written.
Objective::ShapePrior Objective::priorOf(const Ranked& model, const Reading& reading, const Form& shape,
                                         int numbers) const {
    // Which constants the groups share depends on the writing, so with groups only a law's own writing counts.
    std::optional<Law::Standing> standing =
        hasGroupParameters(model.expression) ? std::nullopt : m_assumptions.laws->standingOf(shape);
    if (reading.law) standing = std::min(reading.law->standing, standing.value_or(Law::Standing::Rare));
    const double ofOrigins = originCost(shape, m_origins);
    const double byParts = shapeCost(shape, m_origins.inputs());
    const double asLaw = standing ? lawCost(*standing, numbers, m_origins.inputs()) : unranked;
    double nats = std::min(byParts - (reading.hasConsistentUnits() ? savedByDimensions(model.form) : 0), asLaw);
    nats += ofOrigins;
    if (reading.hasThresholds) nats = std::min(nats, costAsWritten(model.expression, m_origins.inputs()));
    // Multiple-comparison penalty: on a handful of rows, one of the many odd shapes fits as well as the usual ones.
    constexpr double mostForBeingOdd = 0.65;
    constexpr double handfulOfDesignPoints = 8;
    const auto designPoints = static_cast<double>(m_neighbours.designPoints().count);
    if (!isPlane(shape) && standing != Law::Standing::Common)
        nats *= 1 + mostForBeingOdd * std::min(1.0, handfulOfDesignPoints / designPoints);
    return {nats, standing == Law::Standing::Rare && asLaw < byParts + ofOrigins};
}

/// Laplace's approximation to the marginal likelihood: as in BIC, each number costs half the logarithm of the rows.
double Objective::inexactCost(Ranked& model, const Reading& reading, std::span<const double> predicted) const {
    Form shape = withScalesFree(model.form);
    normalize(shape, m_rows.positive());
    const int numbers = fittedNumbersOf(model, shape);
    const int values = numbers + furtherGroupValuesOf(model.expression);
    const auto designPoints = static_cast<double>(m_neighbours.designPoints().count);
    // Two degrees of freedom must be left to show the noise: other design points, or replicates.
    const double rows = m_neighbours.designPoints().onlyCopies
                            ? designPoints
                            : static_cast<double>(m_rows.count() - model.noise.outliers);
    if (values > 1 && (values > designPoints || values + 2 > rows)) return unranked;

    constexpr double shareOfDigits = 0.75;  // not every number is as large as the target's whole spread
    constexpr double forAnyNumber = 1.5;
    const double plainCost = forAnyNumber + std::log(std::max(1.0, model.noise.evidence)) / 2;
    const double constantCost =
        plainCost + shareOfDigits * gainPerRow(model.noise) * std::min(1.0, fewDesignPoints / designPoints);
    // Faint effects show only on many rows, and are no account of rows that a formula meets closely.
    constexpr double roughError = 0.2;
    const double surface = savedAsASurface(shape, m_origins, plainCost) *
                           std::min(1.0, designPoints / fewDesignPoints) * std::min(1.0, model.error / roughError);
    const double saved = std::max(savedByKnownNumbers(model, reading, predicted, constantCost), surface);

    const ShapePrior prior = priorOf(model, reading, shape, numbers);
    const Familiarity familiar{.law = reading.law ? &*reading.law : nullptr,
                               .isRareLaw = prior.isRareLaw,
                               .corrections = reading.hasConsistentUnits() ? usualCorrectionsIn(model.form) : 0};
    const Penalties penalties(model.form, model.expression.size(), familiar, predicted, m_rows, m_sinusoids, m_poles);
    return prior.nats + numbers * constantCost - saved + penalties.cost(model.noise, designPoints);
}

Ranked Objective::ranked(Form form, const Expression& written, Source source) const {
    Ranked model{std::move(form), m_origins.inInputs(written), std::move(source)};
    if (model.form.empty()) model.form = {constantTerm(fixedAt(0))};
    const std::vector<double> predicted = predictedBy(model);
    model.noise = m_noise.fit(predicted);
    double squares = 0;
    for (std::size_t row = 0; row < predicted.size(); ++row)
        squares += std::pow((m_rows.target[row] - predicted[row]) * m_rows.weights[row], 2);
    model.error = std::sqrt(squares / static_cast<double>(predicted.size()));
    if (!std::isfinite(model.noise.nats)) return model;
    const Reading reading{m_assumptions.laws->lawWrittenAs(model.expression), dimensionalConstantsOf(model.form),
                          hasThresholds(model.expression)};
    model.isNamedLaw = reading.law.has_value();
    model.cost = (model.noise.exact ? exactCost(model, reading, predicted) : inexactCost(model, reading, predicted)) +
                 costOfAssumptions(model, reading);
    // Of two ways to write one function, the one that people know comes first.
    constexpr double forAKnownWriting = 0.3;
    if (reading.hasThresholds || reading.law) model.cost -= forAKnownWriting;
    model.unmet = static_cast<int>(m_assumptions.constraints.unmetBy(model.expression).size());
    return model;
}

std::vector<double> Objective::predictedBy(const Ranked& model) const {
    return evaluate(model.expression, m_samples.inputs, m_samples.rows());
}

Rows Objective::weightedFor(const Ranked& model) const {
    if (model.noise.exactOnEveryRow()) return m_rows.with(m_rows.target, balancedWeights(m_samples));
    return m_rows.with(m_rows.target, fittingWeights(model.noise, m_samples, predictedBy(model), OutlierWeight::Muted));
}

Rows Objective::firstRowsBalanced(std::size_t count) const {
    Samples first = firstRows(m_samples, count);
    first.weights = balancedWeights(first);
    return {std::move(first), m_rows.inputs->ranges};
}

Form Objective::formOf(const Expression& expression) const {
    return toForm(m_origins.inShifted(expression));
}

Ranked Objective::ranked(const Expression& expression, Source source) const {
    if (!Gate::refusalOf(expression).empty()) return {.expression = expression, .source = std::move(source)};
    Form form = formOf(expression);
    normalize(form, m_rows.positive());
    Ranked model = ranked(std::move(form), expression, std::move(source));
    model.isFinal = true;
    // Polishing would take such a formula apart.
    model.polished = hasNamedParameters(expression) || hasThresholds(expression);
    return model;
}

}  // namespace blockfit
