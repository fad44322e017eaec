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
#include "core/score/price.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

constexpr double unranked = std::numeric_limits<double>::infinity();

/// Below so many design points, luck can fit them closely, and a number is priced at all the digits that the fit needs.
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
double Objective::exactCost(const Ranked& model, std::span<const double> predicted) const {
    // In a bracket, a constant of 1 may only set the scale. Outside, it is a claim like any other round number.
    constexpr double forAUnitOffset = 2;
    constexpr double forAnAlias = 30;
    constexpr double forAThreadedRow = 50;  // more than it would cost as an outlier
    constexpr double forAShift = 1;
    const int numbers = freeNumbersOf(model.form);
    double cost = costOf(model.form, m_origins.inputs());
    if (hasThresholds(model.expression))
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

/// The marginal likelihood by Laplace's method: each number costs the digits to which the rows determine it.
double Objective::inexactCost(Ranked& model, const Reading& reading, std::span<const double> predicted) const {
    constexpr double shareOfDigits = 0.75;  // not every number is as large as the target's whole spread
    constexpr double forAnyNumber = 1.5;
    const auto designPoints = static_cast<double>(m_neighbours.designPoints().count);
    const double plainCost = forAnyNumber + std::log(std::max(1.0, model.noise.evidence)) / 2;
    const double constantCost =
        plainCost + shareOfDigits * gainPerRow(model.noise) * std::min(1.0, fewDesignPoints / designPoints);
    Form shape = withScalesFree(model.form);
    const bool hasRoundNumbers = freeNumbersOf(shape) > freeNumbersOf(model.form);
    normalize(shape, m_rows.positive());
    const bool canRepeat = hasNamedParameters(model.expression) || hasThresholds(model.expression);
    const int numbers = fittedNumbersOf(model, shape);
    const int values = numbers + furtherGroupValuesOf(model.expression);
    // Two rows must be left to show the noise: other design points, or replicates.
    const double rows = m_neighbours.designPoints().onlyCopies
                            ? designPoints
                            : static_cast<double>(m_rows.count() - model.noise.outliers);
    if (values > 1 && (values > designPoints || values + 2 > rows)) return unranked;
    double saved = 0;
    const bool consistent = reading.dimensional && reading.dimensional->all == 0;
    const auto weighted = [&] { return m_rows.with(m_rows.target, fittingWeights(model.noise, m_samples, predicted)); };
    if (hasRoundNumbers && !canRepeat) {
        saved = savedByRoundNumbers(model.form, weighted(), model.noise.evidence, constantCost, consistent);
        model.roundByChance = saved == 0;
    }
    if (!canRepeat && hasExtremeCoefficient(model.form))
        saved += agreementWithNature(model.form, weighted(), model.noise.evidence).nats;
    // Faint effects show only on many rows, and are no account of rows that a formula meets closely.
    constexpr double roughError = 0.2;
    const double surface = savedAsASurface(shape, m_origins, plainCost) *
                           std::min(1.0, designPoints / fewDesignPoints) * std::min(1.0, model.error / roughError);
    // On a handful of rows, one odd shape or another fits as well as the usual ones.
    constexpr double mostForBeingOdd = 0.65;
    constexpr double handfulOfDesignPoints = 8;
    // Which constants the groups share depends on the spelling, so with groups only a law's own has its price.
    std::optional<Law::Standing> standing =
        hasGroupParameters(model.expression) ? std::nullopt : m_assumptions.laws->standingOf(shape);
    const std::optional<Law>& law = reading.law;
    if (law) standing = std::min(law->standing, standing.value_or(Law::Standing::Rare));
    const double ofLaw = standing ? lawCost(*standing, numbers, m_origins.inputs()) : unranked;
    const bool odd = !isPlane(shape) && standing != Law::Standing::Common;
    const double oddness = odd ? mostForBeingOdd * std::min(1.0, handfulOfDesignPoints / designPoints) : 0;
    const double asUnknown = shapeCost(shape, m_origins, unranked);
    const Familiarity familiar{.law = law ? &*law : nullptr,
                               .isRareLaw = standing == Law::Standing::Rare && ofLaw < asUnknown,
                               .corrections = consistent ? usualCorrectionsIn(model.form) : 0};
    const Penalties penalties(model.form, model.expression.size(), familiar, predicted, m_rows, m_sinusoids, m_poles);
    double ofShape = standing ? shapeCost(shape, m_origins, ofLaw) : asUnknown;
    if (consistent) ofShape = std::min(ofShape, asUnknown - savedByDimensions(model.form));
    if (hasThresholds(model.expression))
        ofShape = std::min(ofShape, costAsWritten(model.expression, m_origins.inputs()));
    return ofShape * (1 + oddness) + numbers * constantCost - std::max(saved, surface) +
           penalties.cost(model.noise, designPoints);
}

Ranked Objective::ranked(Form form, const Expression& spelling, std::string source) const {
    Ranked model{std::move(form), m_origins.inInputs(spelling), std::move(source)};
    if (model.form.empty()) model.form = {constantTerm(fixedAt(0))};
    const std::vector<double> predicted = predictedBy(model);
    model.noise = m_noise.fit(predicted);
    double squares = 0;
    for (std::size_t row = 0; row < predicted.size(); ++row)
        squares += std::pow((m_rows.target[row] - predicted[row]) * m_rows.weights[row], 2);
    model.error = std::sqrt(squares / static_cast<double>(predicted.size()));
    if (!std::isfinite(model.noise.nats)) return model;
    const Reading reading{m_assumptions.laws->lawSpeltBy(model.expression), dimensionalConstantsOf(model.form)};
    model.cost = (model.noise.exact ? exactCost(model, predicted) : inexactCost(model, reading, predicted)) +
                 costOfAssumptions(model, reading);
    // Of two spellings of one formula, the one that people know comes first.
    constexpr double forAKnownSpelling = 0.3;
    if (hasThresholds(model.expression) || reading.law) model.cost -= forAKnownSpelling;
    model.unmet = static_cast<int>(m_assumptions.constraints.unmetBy(model.expression).size());
    return model;
}

std::vector<double> Objective::predictedBy(const Ranked& model) const {
    const bool beyondForms = hasGroupParameters(model.expression) || hasThresholds(model.expression);
    return beyondForms ? evaluate(model.expression, m_samples.inputs, m_samples.rows()) : valuesOf(model.form, m_rows);
}

Form Objective::formOf(const Expression& expression) const {
    return toForm(m_origins.inShifted(expression));
}

Ranked Objective::ranked(const Expression& expression, std::string source) const {
    if (!Gate::refusalOf(expression).empty()) return {.expression = expression, .source = std::move(source)};
    Form form = formOf(expression);
    normalize(form, m_rows.positive());
    Ranked model = ranked(std::move(form), expression, std::move(source));
    model.asItStands = true;
    // Polishing would take such a formula apart.
    model.polished = hasNamedParameters(expression) || hasThresholds(expression);
    return model;
}

}  // namespace blockfit
