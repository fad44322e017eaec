#include "core/score/objective.h"

#include "core/base/statistics.h"
#include "core/fit/form_fitter.h"
#include "core/fit/logistic.h"
#include "core/form/convert.h"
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
constexpr std::size_t rowsForAGlance = 128;

/// Minus the log probability of an event with these log odds against it.
double natsAgainst(double logOdds) {
    return std::log1p(std::exp(logOdds));
}

/// Of either of two exclusive events.
double natsOfEither(double first, double second) {
    return std::min(first, second) - natsAgainst(-std::abs(first - second));
}

/// The terms of a sum with a constant that are a fixed curve of one input, and 1 at least.
int mainEffectsIn(const Form& shape) {
    const auto isEffect = [](const Term& term) {
        return variablesOf({term}).size() == 1 && freeNumbersOf({term}) == 1;
    };
    return shape.front().isConstant() ? std::max(1, static_cast<int>(std::ranges::count_if(shape, isEffect))) : 1;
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
      m_fewRows(firstRows(m_samples, rowsForAGlance), m_rows.inputs->ranges),
      m_neighbours(m_samples, m_origins.inputs()),
      m_noise(m_samples, m_neighbours, m_assumptions.errors, m_assumptions.mayBeCounts, settings),
      m_poles(m_samples, unseen.empty() ? unseen : m_origins.withShifted(Samples{unseen}).inputs),
      m_sinusoids(m_rows, m_neighbours, m_origins), m_levels(m_samples.inputs) {
    if (m_assumptions.goal) m_worstCase.emplace(*m_assumptions.goal, m_samples);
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
                                 (mainEffectsIn(shape) - 1) * m_settings.forAConstant / model.temperature;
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
                  m_settings.forSlightness * slightnessOf(shape, m_fewRows) +
                  behaviourCost(m_poles.behaviourOf(model.form), m_sinusoids.sightOf(model.form),
                                rowsOfMisfit(model.noise, designPoints) / model.temperature, m_settings);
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
    // "No relation" says that neighbours have nothing in common either.
    if (model.form.size() == 1 && model.form[0].isConstant()) ofConstants += model.noise.savedByNeighbours;
    if (m_groups > 1) ofConstants += natsForGroups(model.expression, weighted, model.noise);
    if (std::isfinite(ofConstants))
        model.cost = model.temperature * model.prior + ofConstants - agreementWithNatureOf(model).nats;
}

Ranked Objective::ranked(Form form, const Expression& written, Source source) const {
    Ranked model{std::move(form), m_origins.inInputs(written), std::move(source)};
    if (model.form.empty()) model.form = {constantTerm(fixedAt(0))};
    const std::vector<double> predicted = predictedBy(model);
    double squares = 0;
    for (std::size_t row = 0; row < predicted.size(); ++row)
        squares += std::pow((m_rows.target[row] - predicted[row]) * m_rows.weights[row], 2);
    model.error = std::sqrt(squares / static_cast<double>(predicted.size()));
    if (m_worstCase) {
        weighByTolerance(model, predicted, *m_worstCase);
        return model;
    }
    model.noise = m_noise.fit(predicted);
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
    if (m_worstCase) return m_rows.with(m_rows.target, m_worstCase->rows().weights);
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
    model.polished = model.polished || hasNamedParameters(expression) || hasThresholds(expression);
    return model;
}

}  // namespace blockfit
