#include "core/score/refitter.h"

#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/fit/likelihood/fit.h"
#include "core/fit/likelihood/inference.h"
#include "core/fit/minimax.h"
#include "core/fit/tighten.h"
#include "core/form/convert.h"
#include "core/form/normalize.h"
#include "core/form/round_numbers.h"
#include "core/form/simplify.h"
#include "core/form/small_numbers.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/score/prior.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace blockfit {
namespace {

Ranked rankedAsWritten(const Expression& formula, const Source& source, const Objective& objective) {
    Ranked model = objective.ranked(formula, source);
    model.isFinal = false;
    // Polishing may find that a law's exponent is 2, say. That is then another formula, beside the law.
    model.polished = !model.isNamedLaw || hasGroupParameters(formula);
    return model;
}

/// By the general solver, which honours ties, groups and bounds.
Expression fittedAsWritten(const Expression& formula, const Rows& weighted, const Objective& objective,
                           Budget& budget) {
    const FitOptions options{.maxIterations = 60,
                             .tolerance = 1e-9,
                             .budget = &budget,
                             .weights = weighted.weights,
                             .ranges = objective.assumptions().constraints.parameterRanges()};
    return fitLeastSquares(formula, objective.samples(), options).expression;
}

bool weighsRowsAlike(const Ranked& model) {
    return model.noise.kind == NoiseKind::Gaussian && model.noise.relative == 0 && model.noise.outliers == 0;
}

bool isUnnamedParameter(const Node& node) {
    return node.fitted && node.name.empty();
}

/// Wald tests: the plain values that an unnamed constant could be fixed at, as (order to try, node, value).
std::vector<std::tuple<double, int, double>> plainValuesFor(const Expression& formula, const Samples& weighted,
                                                            bool exact) {
    constexpr double mostStandardErrors = 3;
    constexpr double rounding = 1e-9;
    const Inference inference(formula, {}, weighted);
    std::vector<std::tuple<double, int, double>> found;
    for (int node = 0; node <= formula.root(); ++node) {
        if (!isUnnamedParameter(formula[node])) continue;
        const double value = formula[node].value;
        const double deviation =
            std::max(inference.of({node}).standardError, rounding * std::max(std::abs(value), exact ? 1.0 : 0.0));
        std::vector<double> plain{0};
        if (node < formula.root() && formula[node + 1].op == Op::Power) plain.push_back(std::round(2 * value) / 2);
        if (constexpr int shortDigits = 4; exact) plain.push_back(roundedToDigits(value, shortDigits));
        for (const double each : plain)
            if (const double away = std::abs(value - each) / deviation; away < mostStandardErrors)
                found.emplace_back(each == 0 ? away : mostStandardErrors + away, node, each);
    }
    std::ranges::sort(found);
    return found;
}

}  // namespace

Ranked Refitter::ranked(Form form, Source source) const {
    const std::optional<Expression> expression = gate.written(form);
    if (!expression) return {.form = std::move(form), .source = std::move(source)};
    return objective.ranked(std::move(form), *expression, std::move(source));
}

/// Least squares comes first. It finds an exact law, and its RMS error is a lower bound of the worst.
Ranked Refitter::approximated(Offer offer, const WorstCase& worstCase, Budget& budget) const {
    constexpr double nearlyExact = 100;
    if (!offer.keepsWriting()) {
        objective.sinusoids().slowAliases(offer.form);
        Candidate candidate = fitted(std::move(offer.form), rows, refining, budget);
        if (candidate.form.empty()) return {};
        if (candidate.error < nearlyExact * rows.exactError)
            if (Ranked law = ranked(candidate.form, offer.source); law.noise.exact) return law;
        const std::optional<Expression> written = gate.writtenAsApproximation(withLongNumbersFree(candidate.form));
        if (!written) return {};
        offer.written = withLongNumbersFree(objective.origins().inInputs(*written));
        if (!(rootMeanSquareOf(weightedErrorsOf(offer.written, worstCase.rows())) < errorToBeat(offer.written.size())))
            return {};
    }
    Ranked model = objective.ranked(minimaxFitted(offer.written, worstCase.rows(), worstCase.goal().required, budget),
                                    offer.source);
    model.isFinal = false;
    return model;
}

Ranked Refitter::refitted(Offer offer, Budget& budget) const {
    if (const WorstCase* worstCase = objective.worstCase()) return approximated(std::move(offer), *worstCase, budget);
    constexpr int mostPasses = 6;
    constexpr double natsARowWithinReach = 0.1;
    const auto fittedTo = [&](const Rows& weighted, const Ranked& start) -> std::optional<Ranked> {
        if (offer.keepsWriting())
            return rankedAsWritten(fittedAsWritten(start.expression, weighted, objective, budget), offer.source,
                                   objective);
        Candidate candidate = fitted(start.form, weighted, refining, budget);
        return candidate.form.empty() ? std::nullopt : std::optional(ranked(std::move(candidate.form), offer.source));
    };
    // It is ranked as offered first: the present weights suit another formula, and may lead this one astray.
    objective.sinusoids().slowAliases(offer.form);
    normalize(offer.form, rows.positive());
    Ranked model = offer.keepsWriting() ? rankedAsWritten(offer.written, offer.source, objective)
                                        : ranked(std::move(offer.form), offer.source);
    for (int pass = 0; pass < mostPasses && !model.noise.exactOnEveryRow() && !budget.spent(); ++pass) {
        const bool ownNoise =
            std::isfinite(model.length()) && (pass > 0 || offer.hasOwnNoise || model.length() < bestLength);
        std::optional<Ranked> next = fittedTo(ownNoise ? objective.weightedFor(model) : rows, model);
        if (!next) break;
        const double gain = model.length() - next->length();
        // The general solver converges, so it has nothing to add under the same weights.
        const bool converged = offer.keepsWriting() && ownNoise && weighsRowsAlike(model) && weighsRowsAlike(*next);
        if (gain > 0 || !std::isfinite(model.length())) model = std::move(*next);
        const bool contends = model.length() < bestLength + natsARowWithinReach * objective.samples().rows();
        if (converged || (pass > 0 && (!(gain > 1) || !contends))) break;
    }
    return offer.keepsWriting() ? model : withChanceNumbersFreed(std::move(model), budget);
}

Ranked Refitter::pruned(Ranked model, Budget& budget) const {
    constexpr double natsWithinReach = 10;
    constexpr std::size_t mostTried = 3;
    bool shortened = objective.worstCase() == nullptr && model.noise.nats < bestLength + natsWithinReach &&
                     std::ranges::any_of(model.expression.nodes(), isUnnamedParameter);
    while (std::exchange(shortened, false) && std::isfinite(model.length()) && !budget.spent()) {
        const Samples& samples = objective.samples();
        auto plain =
            plainValuesFor(model.expression, {samples.inputs, samples.target, objective.weightedFor(model).weights},
                           model.noise.exact);
        plain.resize(std::min(plain.size(), mostTried));
        for (const auto& [order, node, value] : plain) {
            const Expression fixed = simplify(model.expression.replaced(node, Expression::number(value)));
            Ranked trial = refitted(offerAsWritten(fixed, model.source), budget);
            if (!(trial.length() < model.length())) continue;
            model = std::move(trial);
            shortened = true;
            break;
        }
    }
    return model;
}

Ranked Refitter::polished(const Ranked& model, bool thoroughly, Budget& budget) const {
    const double effectiveRows = model.noise.exact ? static_cast<double>(rows.count()) : model.noise.evidence;
    const auto polishedOn = [&](const Rows& some) {
        const TightenOptions lightly{.effectiveRows = effectiveRows, .roundNumbers = true};
        Candidate candidate = thoroughly
                                  ? blockfit::polished({model.form}, some, effectiveRows, budget)
                                  : tightened(fitted(model.form, some, converging, budget), some, lightly, budget);
        return withChanceNumbersFreed(ranked(std::move(candidate.form), model.source), budget);
    };
    // Without noise, a few rows for each number pin it down as well as all of them do.
    constexpr std::size_t fewestRows = 96;
    const std::size_t enoughRows = fewestRows + 2 * static_cast<std::size_t>(model.expression.size());
    if (model.noise.exactOnEveryRow() && 2 * enoughRows < rows.count())
        if (Ranked result = polishedOn(objective.firstRowsBalanced(enoughRows)); result.noise.exactOnEveryRow())
            return result;
    return polishedOn(objective.weightedFor(model));
}

Ranked Refitter::withChanceNumbersFreed(Ranked model, Budget& budget) const {
    if (!model.roundByChance) return model;
    Candidate freed = fitted(withScalesFree(model.form), objective.weightedFor(model), refining, budget);
    return freed.form.empty() ? model : ranked(std::move(freed.form), model.source);
}

std::vector<Offer> robustlyFitted(std::vector<Offer> offers, const Objective& objective, Budget& budget) {
    constexpr int reweightings = 8;
    const Rows& plain = objective.rows();
    parallelFor(offers.size(), [&](std::size_t i) {
        Form& form = offers[i].form;
        for (int pass = 0; pass < reweightings && !form.empty() && !budget.spent(); ++pass) {
            std::vector<double> weights = robustWeights(residualOf(form, plain), plain.weights, 2);
            form = fitted(std::move(form), plain.with(plain.target, std::move(weights)), screening, budget).form;
        }
        offers[i].hasOwnNoise = !form.empty() && objective.ranked(form, toExpression(form), {}).noise.outliers > 0;
    });
    std::erase_if(offers, [](const Offer& offer) { return !offer.hasOwnNoise; });
    return offers;
}

}  // namespace blockfit
