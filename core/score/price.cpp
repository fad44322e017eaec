#include "core/score/price.h"

#include "core/fit/form_fitter.h"
#include "core/form/cost.h"
#include "core/score/tune.h"

#include "core/form/standard_curves.h"
#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace blockfit {
namespace {

/// Whether one coefficient of a sum can stay as it is, since a number outside already stands for its scale.
bool hasSpareScale(const NestedSum& nested, const Form& whole) {
    const Factor* factor = nested.factor;
    if (factor == nullptr) return false;
    if (factor->isBracket() || factor->op == Op::Abs) return true;
    const bool logarithm = factor->op == Op::Log || factor->op == Op::Log10;
    if (!logarithm || nested.term->factors.size() > 1 || !factor->power.is(1)) return false;
    // The scale of a logarithm's argument is the constant of the sum that it stands in.
    bool besideAConstant = false;
    const auto look = [&](const Form& sum) {
        const auto isIt = [&](const Term& term) { return &term == nested.term; };
        besideAConstant =
            besideAConstant || (std::ranges::any_of(sum, isIt) && std::ranges::any_of(sum, &Term::isConstant));
    };
    look(whole);
    forEachTerm(whole, [&](const Term& term) {
        for (const Factor& each : term.factors) look(each.argument);
    });
    return besideAConstant;
}

/// Whether no change of units can alter a term's value: its inputs stand only within exponentials, waves and steps.
bool isPureNumber(const Term& term) {
    return std::ranges::all_of(term.factors, [](const Factor& factor) {
        if (factor.isBracket()) return std::ranges::all_of(factor.argument, isPureNumber);
        return factor.op == Op::Exp || factor.op == Op::Tanh || factor.isWave();
    });
}

/// Whether a twin's origin could move without a change of shape: in a polynomial with a constant, or as an exponent.
bool absorbsOrigins(const Form& sum, bool isExponent, const Origins& origins) {
    const bool hasConstant = isExponent || std::ranges::any_of(sum, &Term::isConstant);
    return std::ranges::all_of(sum, [&](const Term& term) {
        return std::ranges::all_of(term.factors, [&](const Factor& factor) {
            if (!factor.isVariable()) return absorbsOrigins(factor.argument, factor.op == Op::Exp, origins);
            const auto isLinear = [&](const Term& other) {
                return other.factors.size() == 1 && sameBase(other.factors[0], factor) && other.factors[0].power.is(1);
            };
            const bool polynomial = !factor.power.free && factor.power.value > 0 && isInteger(factor.power.value);
            return !origins.isTwin(factor.variable) ||
                   (hasConstant && term.factors.size() == 1 && polynomial && std::ranges::any_of(sum, isLinear));
        });
    });
}

double intricacyWithin(const Form& sum, int depth) {
    constexpr double steepPower = 5;
    constexpr double plottedInputs = 2;
    double intricacy = 0;
    for (const Term& term : sum) {
        for (const Factor& factor : term.factors) {
            if (std::abs(factor.power.value) > steepPower) ++intricacy;
            if (factor.isVariable()) continue;
            // A plain bracket only groups, and a function of a squared bracket is a peak.
            const bool groups = factor.isBracket() && (factor.power.is(1) || (depth > 0 && factor.power.is(2)));
            if (!groups) intricacy += depth;
            if (!groups && depth == 0)
                intricacy +=
                    std::max(0.0, static_cast<double>(variablesOf(factor.argument).size()) - plottedInputs) / 2;
            intricacy += intricacyWithin(factor.argument, depth + (groups ? 0 : 1));
        }
    }
    return intricacy;
}

}  // namespace

Form withScalesFree(Form form) {
    for (const NestedSum& nested : sumsOf(form)) {
        // The ones in 1 - exp(-k t) are part of the shape.
        const auto isBareNumber = [](const Term& term) {
            return coefficientCost(term.coefficient) == 0 && isPureNumber(term);
        };
        if (nested.factor != nullptr && nested.factor->isBracket() && std::ranges::all_of(*nested.sum, isBareNumber))
            continue;
        bool keepsOne = hasSpareScale(nested, form);
        for (Term& term : *nested.sum)
            if (term.coefficient.free || !std::exchange(keepsOne, false)) term.coefficient.free = true;
    }
    return form;
}

double shapeCost(const Form& shape, const Origins& origins) {
    constexpr double forAnArbitraryOrigin = 5;
    constexpr double forAFarOrigin = 1;  // it makes the constants hard to read and to round
    double cost = costOf(shape, origins.inputs()) - freeNumbersOf(shape) * coefficientCost(freeAt(1));
    if (isStandardCurve(shape)) {
        const double forAnyStandardCurve = tune("CURVE", 2.4);
        constexpr double forAFurtherNumber = 0.7;
        cost = std::min(cost, forAnyStandardCurve + forAFurtherNumber * std::max(0, freeNumbersOf(shape) - 2) +
                                  std::log(static_cast<double>(origins.inputs())));
    }
    if (!absorbsOrigins(shape, false, origins)) cost += forAnArbitraryOrigin;
    forEachTerm(shape, [&](const Term& term) {
        for (const Factor& factor : term.factors)
            if (factor.isVariable() && origins.hasTwin(factor.variable)) cost += forAFarOrigin;
    });
    return cost;
}

double savedAsASurface(const Form& shape, const Origins& origins, double constantCost) {
    const double forBeingASurface = tune("SURF0", 2);
    const double forAMainEffect = tune("SURF1", 2.5);
    constexpr double forAnAbsentInput = 0.3;
    constexpr double forACurve = 1;
    if (origins.inputs() < 2 || shape.empty() || !shape.front().isConstant() || intricacyOf(shape) > 0) return 0;
    // The first term in each input alone is its main effect. Such effects are often faint, so their numbers are short.
    std::set<int> inputs;
    double saved = 0;
    for (const Term& term : shape) {
        const std::vector<int> used = variablesOf({term});
        if (used.size() != 1 || !inputs.insert(origins.inputOf(used.front())).second) continue;
        const Factor naming = variableFactor(used.front());
        const bool straight = term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.is(1);
        saved += costOf(Form{constantTerm(fixedAt(0)), termOf(naming)}, origins.inputs()) - coefficientCost(freeAt(1)) +
                 constantCost - forAMainEffect - (straight ? 0 : forACurve);
    }
    const double absent = static_cast<double>(origins.inputs() - inputs.size());
    return inputs.size() < 2 ? 0 : std::max(0.0, saved - forBeingASurface - forAnAbsentInput * absent);
}

double steepnessOf(const Form& form) {
    constexpr double mostPlainDegree = 3;
    double steepness = 0;
    for (const Term& term : form) {
        double degree = 0;
        for (const Factor& factor : term.factors) {
            degree += std::max(1.0, std::abs(factor.power.value));
            steepness += steepnessOf(factor.argument);
        }
        if (variablesOf({term}).size() > 1) steepness += std::max(0.0, degree - mostPlainDegree);
    }
    return steepness;
}

double intricacyOf(const Form& form) {
    return intricacyWithin(form, 0);
}

double savedByRoundNumbers(const Form& form, const Rows& rows, double evidence, double constantCost) {
    const double oddsAgainstCoherentUnits = tune("COHERENT", 4);
    Form freed = withScalesFree(form);
    std::vector<Number> before;
    forEachTerm(form, [&](const Term& term) { before.push_back(term.coefficient); });
    std::map<const Number*, Number> round;
    auto next = before.begin();
    forEachTerm(freed, [&](const Term& term) {
        if (term.coefficient.free && !next->free) round[&term.coefficient] = *next;
        ++next;
    });
    if (static_cast<double>(round.size()) * constantCost <= oddsAgainstCoherentUnits) return 0;

    FormFitter& fitter = FormFitter::local();
    fitter.bind(freed, rows);
    const double error = fitter.evaluate();
    if (!std::isfinite(error) || !fitter.linearize()) return 0;
    fitter.equations().factorize();
    const std::vector<double> covariance = fitter.equations().inverse();
    const std::size_t count = fitter.values().size();
    const double variance =
        error * error * static_cast<double>(rows.count()) / std::max(1.0, evidence - static_cast<double>(count));
    double saved = 0;
    for (std::size_t p = 0; p < count; ++p) {
        const auto found = round.find(fitter.compiled().parameters()[p].number);
        if (found == round.end()) continue;
        const double precision =
            std::log(std::abs(fitter.values()[p]) / std::sqrt(variance * covariance[p * count + p]));
        if (precision > 0) saved += std::max(0.0, std::min(precision, constantCost) - coefficientCost(found->second));
    }
    return std::max(0.0, saved - oddsAgainstCoherentUnits);
}

}  // namespace blockfit
