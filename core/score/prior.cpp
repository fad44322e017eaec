#include "core/score/prior.h"

#include "core/fit/form_fitter.h"
#include "core/form/cost.h"
#include "core/score/penalties.h"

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
    if (factor->isBracket() || factor->op == Op::Abs || factor->op == Op::Step) return true;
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

/// Whether no change of units can alter a term's value: its inputs stand only within exponentials, sinusoids and steps.
bool isPureNumber(const Term& term) {
    return std::ranges::all_of(term.factors, [](const Factor& factor) {
        if (factor.isBracket()) return std::ranges::all_of(factor.argument, isPureNumber);
        return factor.op == Op::Exp || factor.op == Op::Tanh || factor.isSinusoid();
    });
}

/// Whether a shifted input's origin could move without a change of shape: in a polynomial with a constant, or as an
/// exponent.
bool absorbsOrigins(const Form& sum, bool isExponent, const Origins& origins) {
    const bool hasConstant = isExponent || std::ranges::any_of(sum, &Term::isConstant);
    return std::ranges::all_of(sum, [&](const Term& term) {
        return std::ranges::all_of(term.factors, [&](const Factor& factor) {
            if (!factor.isVariable()) return absorbsOrigins(factor.argument, factor.op == Op::Exp, origins);
            const auto isLinear = [&](const Term& other) {
                return other.factors.size() == 1 && sameBase(other.factors[0], factor) && other.factors[0].power.is(1);
            };
            const bool polynomial = !factor.power.free && factor.power.value > 0 && isInteger(factor.power.value);
            return !origins.isShifted(factor.variable) ||
                   (hasConstant && term.factors.size() == 1 && polynomial && std::ranges::any_of(sum, isLinear));
        });
    });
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

double lawCost(Law::Standing standing, int numbers, std::size_t inputs) {
    constexpr double forACommonLaw = 2.4;
    constexpr double forARareLaw = 6.5;
    constexpr double forAFurtherNumber = 0.7;
    return (standing == Law::Standing::Common ? forACommonLaw : forARareLaw) +
           forAFurtherNumber * std::max(0, numbers - 2) + std::log(static_cast<double>(inputs));
}

double costAsWritten(const Expression& formula, std::size_t inputs) {
    constexpr double forAFurtherTerm = 1.2;
    constexpr double forAPower = 2.5;
    double cost = 0;
    for (const Node& node : formula.nodes()) {
        if (node.op == Op::Variable) cost += costOf(variableFactor(0), inputs);
        if (node.op == Op::Add || node.op == Op::Subtract) cost += forAFurtherTerm;
        cost += node.op == Op::Power ? forAPower : infoOf(node.op).cost;
    }
    return cost;
}

double shapeCost(const Form& shape, std::size_t inputs) {
    return costOf(shape, inputs) - freeNumbersOf(shape) * coefficientCost(freeAt(1));
}

double originCost(const Form& shape, const Origins& origins) {
    constexpr double forAnArbitraryOrigin = 5;
    constexpr double forAFarOrigin = 1;  // it makes the constants hard to read and to round
    double cost = absorbsOrigins(shape, false, origins) ? 0 : forAnArbitraryOrigin;
    forEachTerm(shape, [&](const Term& term) {
        const auto isFar = [&](int variable) { return origins.hasShifted(variable); };
        for (const Factor& factor : term.factors) {
            if (factor.isVariable() && isFar(factor.variable)) cost += forAFarOrigin;
            // Over so many cycles from 0, the frequency's last digits are a phase in disguise.
            if (factor.isSinusoid() && std::ranges::any_of(variablesOf(factor.argument), isFar))
                cost += forAnArbitraryOrigin;
        }
    });
    return cost;
}

double savedAsASurface(const Form& shape, const Origins& origins, double constantCost) {
    constexpr double forBeingASurface = 2;
    constexpr double forAMainEffect = 2.1;
    constexpr double forNamingAFew = 2;
    constexpr double forAFurtherTerm = 2;
    constexpr double forACurve = 0.5;
    if (origins.inputs() < 2 || shape.empty() || !shape.front().isConstant() || intricacyOf(shape) >= 1) return 0;
    // The terms in one input alone are its main effect. Such effects are often faint, so their numbers are short.
    std::set<int> inputs;
    double saved = 0;
    for (const Term& term : shape) {
        const std::vector<int> used = variablesOf({term});
        if (used.size() != 1) continue;
        if (!inputs.insert(origins.inputOf(used.front())).second) saved -= forAFurtherTerm;
        const Factor alone = variableFactor(used.front());
        const bool straight = term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.is(1);
        saved += costOf(Form{constantTerm(fixedAt(0)), termOf(alone)}, origins.inputs()) - coefficientCost(freeAt(1)) +
                 constantCost - forAMainEffect - (straight ? 0 : forACurve);
    }
    // Which inputs matter: the log of a binomial coefficient, which is small if nearly all of them do.
    double naming = -forNamingAFew;
    for (std::size_t i = 0; i < inputs.size(); ++i)
        naming += std::log(static_cast<double>(origins.inputs() - i) / static_cast<double>(i + 1));
    return inputs.size() < 2 ? 0 : std::max(0.0, saved - forBeingASurface - std::max(0.0, naming));
}

std::vector<std::pair<const Number*, double>> relativeErrorsOf(Form& form, const Rows& rows, double evidence) {
    FormFitter& fitter = FormFitter::local();
    fitter.bind(form, rows);
    const double error = fitter.evaluate();
    if (!std::isfinite(error) || !fitter.linearize()) return {};
    fitter.equations().factorize();
    const std::vector<double> covariance = fitter.equations().inverse();
    const std::size_t count = fitter.values().size();
    const double variance =
        error * error * static_cast<double>(rows.count()) / std::max(1.0, evidence - static_cast<double>(count));
    std::vector<std::pair<const Number*, double>> errors;
    errors.reserve(count);
    for (std::size_t p = 0; p < count; ++p)
        errors.emplace_back(fitter.compiled().parameters()[p].number,
                            std::sqrt(variance * covariance[p * count + p]) / std::abs(fitter.values()[p]));
    return errors;
}

double savedByRoundNumbers(const Form& form, const Rows& rows, double evidence, double constantCost,
                           bool knownToBePure) {
    constexpr double oddsAgainstCoherentUnits = 4;
    constexpr double natsToBeSure = 1.5;
    constexpr double leastPrecisionOfATie = 1;
    constexpr double leastPrecisionOfAnAngle = 3;
    struct RoundNumber {
        Number number;
        double leastPrecision = 0;  ///< At which it is believed by itself, as the 1 in 1 - v/c or in sin(theta) is.
    };
    Form original = form;
    Form freed = withScalesFree(form);
    const std::vector<NestedSum> before = sumsOf(original);
    const std::vector<NestedSum> after = sumsOf(freed);
    std::map<const Number*, RoundNumber> round;
    for (std::size_t sum = 0; sum < before.size(); ++sum) {
        constexpr double never = std::numeric_limits<double>::infinity();
        const double forAOne = sum == 0                                   ? never
                               : variablesOf(*before[sum].sum).size() > 1 ? leastPrecisionOfATie
                               : before[sum].factor->isSinusoid()         ? leastPrecisionOfAnAngle
                                                                          : never;
        for (std::size_t term = 0; term < before[sum].sum->size(); ++term) {
            const Number was = (*before[sum].sum)[term].coefficient;
            const Number& is = (*after[sum].sum)[term].coefficient;
            if (is.free && !was.free) round[&is] = {was, coefficientCost(was) == 0 ? forAOne : never};
        }
    }

    double forCoherence = 0;
    double ifCoherent = 0;
    double byTies = 0;
    for (const auto& [number, relativeError] : relativeErrorsOf(freed, rows, evidence)) {
        const auto found = round.find(number);
        if (found == round.end()) continue;
        const double cost = coefficientCost(found->second.number);
        const double precision = -std::log(relativeError);
        if (precision > cost) forCoherence += std::min(precision - cost, 2 * constantCost);
        ifCoherent += std::max(0.0, constantCost - cost);
        // Inputs often share a unit, whatever it is, and angles are often in radians.
        if (precision > found->second.leastPrecision) byTies += std::min(precision + 1, constantCost - 1);
    }
    if (knownToBePure) return std::max(byTies, ifCoherent);
    return std::max(byTies,
                    std::clamp((forCoherence - oddsAgainstCoherentUnits) / natsToBeSure, 0.0, 1.0) * (ifCoherent - 1));
}

}  // namespace blockfit
