#include "core/score/objective.h"

#include "core/base/statistics.h"
#include "core/fit/form_fitter.h"
#include "core/fit/logistic.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"
#include "core/score/chance.h"
#include "core/score/gate.h"
#include "core/score/grammar.h"
#include "core/score/group_evidence.h"
#include "core/score/misfit.h"
#include "core/score/occam.h"
#include "core/score/prior.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

constexpr double unranked = std::numeric_limits<double>::infinity();

/// Minus the log probability of an event with these log odds against it.
double natsAgainst(double logOdds) {
    return std::log1p(std::exp(logOdds));
}

/// Of either of two exclusive events.
double natsOfEither(double first, double second) {
    return std::min(first, second) - natsAgainst(-std::abs(first - second));
}

/// The terms of a sum with a constant that are one input alone, and 1 at least.
int linearEffectsIn(const Form& shape) {
    const auto isLinear = [](const Term& term) { return !term.isConstant() && isPlane({term}); };
    return shape.front().isConstant() ? std::max(1, static_cast<int>(std::ranges::count_if(shape, isLinear))) : 1;
}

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

Objective::Objective(Samples samples, const InputRanges& ranges, const Columns& unseen, Assumptions assumptions,
                     const PosteriorSettings& settings)
    : m_assumptions(std::move(assumptions)), m_settings(settings), m_origins(ranges),
      m_samples(m_origins.withShifted(std::move(samples))), m_rows(m_samples, m_origins.withShifted(ranges)),
      m_neighbours(m_samples, m_origins.inputs()),
      m_noise(m_samples, m_neighbours, m_assumptions.errors, m_assumptions.mayBeCounts, settings),
      m_poles(m_samples, unseen.empty() ? unseen : m_origins.withShifted(Samples{unseen}).inputs),
      m_sinusoids(m_rows, m_neighbours, m_origins), m_levels(m_samples.inputs) {
    if (const std::optional<int> group = m_assumptions.groupInput)
        m_groups = 1 + static_cast<int>(gapsIn(m_samples.inputs[*group]).size());
    Budget unlimited;
    const Form constant = fitted({constantTerm(freeAt(0))}, m_rows, linearOnly, unlimited).form;
    m_constantNats = std::min(m_noise.fit(valuesOf(constant, m_rows)).independentNats,
                              m_noise.fit(std::vector(m_rows.count(), quantile(m_rows.target, 0.5))).independentNats);
}

/// The logarithm of how many times closer than a constant the formula comes.
double Objective::gainPerRow(const NoiseFit& noise) const {
    const DesignPoints& designPoints = m_neighbours.designPoints();
    const auto rows = static_cast<double>(designPoints.onlyCopies ? designPoints.count : m_rows.count());
    const double kept = 1 - static_cast<double>(noise.outliers) / static_cast<double>(m_rows.count());
    return std::max(0.0, m_constantNats - noise.independentNats) / (rows * kept);
}

int Objective::furtherGroupValuesOf(const Expression& formula) const {
    return m_groups == 1 ? 0 : (m_groups - 1) * static_cast<int>(groupParametersOf(formula).size());
}

Form Objective::inInputs(const Form& form) const {
    std::vector<int> inputs(m_rows.variables());
    for (int variable = 0; variable < std::ssize(inputs); ++variable) inputs[variable] = m_origins.inputOf(variable);
    return renumbered(form, inputs);
}

std::optional<DimensionalConstants> Objective::dimensionalConstantsOf(const Form& form) const {
    if (!m_assumptions.dimensions.constrain()) return std::nullopt;
    return m_assumptions.dimensions.dimensionalConstantsOf(inInputs(form));
}

Agreement Objective::agreementWithNatureOf(const Ranked& model) const {
    // The standard errors come from the form, in which a tied number is several.
    if (model.noise.exact || m_assumptions.dimensions.rank() == 0 || hasNamedParameters(model.expression) ||
        !hasExtremeCoefficient(model.form))
        return {};
    return agreementWithNature(model.form, weightedFor(model), model.noise.evidence,
                               m_assumptions.dimensions.dimensionalConstantsOf(inInputs(model.form)));
}

/// Real laws have constants with a dimension, so where the units could do without, that is only a preference.
double Objective::costOfDimensions(const Ranked& model, const Reading& reading) {
    constexpr double forHavingAny = 5;
    constexpr double forEach = 2;
    constexpr double forBeingRoundToo = 4;
    const auto& constants = reading.dimensional;
    if (!constants || constants->all == 0) return 0;
    return forHavingAny + forEach * constants->all + (model.noise.exact ? 0 : forBeingRoundToo * constants->round);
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
    return cost + costOfDimensions(model, reading) +
           furtherGroupValuesOf(model.expression) * coefficientCost(freeAt(1));
}

/// A mixture: no relation, a named law of one input, or any shape of the grammar.
double Objective::shapePriorOf(const Ranked& model, const Reading& reading, const Form& shape) const {
    const std::vector<int> used = variablesOf(shape);
    if (used.empty()) return natsAgainst(m_settings.againstNoRelation);
    Form parsed = shape;
    if (reading.hasThresholds) {
        parsed = withScalesFree(formOf(withKinksAsAbs(model.expression)));
        normalize(parsed, m_rows.positive());
    }
    const std::size_t inputs = m_origins.inputs() - (m_assumptions.groupInput && m_origins.inputs() > 1 ? 1 : 0);
    double nats = Grammar::ofLaws().natsOf(parsed, inputs);
    if (reading.hasConsistentUnits()) nats = std::max(0.0, nats - savedByDimensions(model.form));
    if (used.size() == 1 && model.noise.kind != NoiseKind::YesOrNo) {
        // Which constants the groups share depends on the writing, so with groups only a law's own writing counts.
        const double chance =
            m_assumptions.lawPrior.chanceOf(hasGroupParameters(model.expression) ? Form() : shape,
                                            reading.law ? &*reading.law : nullptr, m_origins.inputOf(used.front()));
        const double asLaw = natsAgainst(m_settings.againstNamedLaw) + 2 * std::log(inputs) - std::log(chance);
        nats = natsOfEither(nats + natsAgainst(-m_settings.againstNamedLaw), asLaw);
    } else {
        // The effects of a surface share one scale, so only the first pays for it.
        const double asSurface = natsAgainst(m_settings.againstSurface) + Grammar::ofSurfaces().natsOf(parsed, inputs) -
                                 (linearEffectsIn(shape) - 1) * m_settings.forAConstant / model.temperature;
        nats = natsOfEither(nats + natsAgainst(-m_settings.againstSurface), asSurface);
    }
    return nats + natsAgainst(-m_settings.againstNoRelation) + originCost(shape, m_origins);
}

void Objective::weighInexact(Ranked& model, const Reading& reading, std::span<const double> predicted) const {
    const bool isChance = model.noise.kind == NoiseKind::YesOrNo;
    // The link is given, so only the predictor has a shape to pay for.
    const std::optional<Expression> predictor = isChance ? logitOf(model.expression) : std::nullopt;
    Form shape = withScalesFree(predictor ? formOf(*predictor) : model.form);
    normalize(shape, m_rows.positive());
    model.constants = fittedNumbersOf(model, shape);
    const int values = model.constants + furtherGroupValuesOf(model.expression);
    const DesignPoints& designPoints = m_neighbours.designPoints();
    // Two degrees of freedom must be left to show the noise: other design points, or replicates.
    const std::size_t rows = designPoints.onlyCopies ? designPoints.count : m_rows.count() - model.noise.outliers;
    model.cost = unranked;
    if (values > 1 && (std::cmp_greater(values, designPoints.count) || std::cmp_greater(values + 2, rows))) return;
    if (isChance && !mayStandAsAChance(model.expression, model.source)) return;
    model.temperature = temperatureOf(model.noise, designPoints);
    model.prior = shapePriorOf(model, reading, shape) + costOfDimensions(model, reading) +
                  behaviourCost(m_poles.behaviourOf(model.form), m_sinusoids.sightOf(model.form), m_settings);
    if (!std::isfinite(model.prior)) return;

    const Rows weighted = m_rows.with(m_rows.target, fittingWeights(model.noise, m_samples, predicted));
    const Rows pooled = pooledBy(model.expression, weighted);
    const OccamFactor occam(pooled, model.noise, gainPerRow(model.noise));
    const auto forConstants = [&](int shared) {
        return shared * m_settings.forAConstant +
               natsForLostFreedom(model.noise.residuals, shared + values - model.constants);
    };
    const bool isWritten = reading.hasThresholds || predictor || model.constants != freeNumbersOf(shape);
    double ofConstants =
        forConstants(model.constants) + (isWritten ? occam.of(inTypicalGroup(model.expression)) : occam.of(shape));
    // Coefficients are round only in coherent units. Elsewhere one is near a round value by accident, and is freed.
    if (const int fitted = freeNumbersOf(model.form);
        fitted < freeNumbersOf(shape) && !isWritten && !hasNamedParameters(model.expression)) {
        const double ifRound = (reading.hasConsistentUnits() ? 0 : m_settings.againstCoherentUnits) +
                               roundCoefficientsCost(model.form) + forConstants(fitted) + occam.of(model.form);
        model.roundByChance = !(ifRound < ofConstants);
        ofConstants = std::min(ofConstants, ifRound);
    }
    if (const auto ofChance = isChance ? occamFactorOfChance(model.expression, m_samples) : std::nullopt)
        ofConstants = *ofChance + (model.constants - 1) * m_settings.forAConstant;
    if (m_groups > 1) ofConstants += natsForGroups(model.expression, weighted, model.noise);
    if (std::isfinite(ofConstants))
        model.cost = model.temperature * model.prior + ofConstants - agreementWithNatureOf(model).nats;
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
    if (model.noise.exact)
        model.cost = exactCost(model, reading, predicted);
    else
        weighInexact(model, reading, predicted);
    // Of two ways to write one function, the one that people know comes first.
    constexpr double forAKnownWriting = 0.1;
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
