#include "core/score/prior.h"

#include "core/fit/compiled_form.h"
#include "core/form/cost.h"

#include <algorithm>
#include <cmath>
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

double roundCoefficientsCost(const Form& form) {
    double cost = 0;
    forEachTerm(form, [&](const Term& term) { cost += term.coefficient.free ? 0 : coefficientCost(term.coefficient); });
    // That code gives 1 no length, and its chances sum to about e.
    cost += freeNumbersOf(withScalesFree(form)) - freeNumbersOf(form);
    return cost;
}

Expression withKinksAsAbs(Expression formula) {
    const auto isKink = [](const Node& node) { return node.op == Op::Min || node.op == Op::Max; };
    for (auto kink = std::ranges::find_if(formula.nodes(), isKink); kink != formula.nodes().end();
         kink = std::ranges::find_if(formula.nodes(), isKink)) {
        const auto node = static_cast<int>(kink - formula.nodes().begin());
        const Expression difference = formula.subtree(formula.left(node)) - formula.subtree(formula.right(node));
        formula = formula.replaced(node, Expression::unary(Op::Abs, difference));
    }
    return formula;
}

double slightnessOf(const Form& form, const Rows& rows) {
    const auto shortfall = [](double share) {
        constexpr double least = 0.1;  // below which a part is simply not seen
        return share < 1 ? -std::log(std::max(share, least)) : 0;
    };
    double slightness = 0;
    forEachTerm(form, [&](const Term& term) {
        constexpr double steepPower = 5;
        for (const Factor& factor : term.factors)
            if (factor.power.free) slightness += shortfall(steepPower / std::abs(factor.power.value));
    });
    for (const Factor& part : partsOf(form)) {
        if (part.isSinusoid() || part.op == Op::Exp || part.op == Op::Tanh) {
            constexpr double clearBend = 2;
            const auto [low, high] = std::ranges::minmax(valuesOf(part.argument, rows));
            slightness += shortfall((high - low) / clearBend);
        } else if (part.argument.size() > 1 && !(part.isBracket() && part.power.is(1))) {
            Columns terms;
            std::vector<double> mean(rows.count());
            for (const Term& term : part.argument) {
                terms.push_back(valuesOf({term}, rows));
                for (std::size_t row = 0; row < mean.size(); ++row)
                    mean[row] += std::abs(terms.back()[row]) / static_cast<double>(part.argument.size());
            }
            for (const std::vector<double>& term : terms) {
                double most = 0;
                for (std::size_t row = 0; row < mean.size(); ++row)
                    most = std::fmax(most, std::abs(term[row]) / mean[row]);
                slightness += shortfall(most);
            }
        }
    }
    return slightness;
}

double behaviourCost(const Behaviour& behaviour, const SinusoidSight& sight, double rowsOfMisfit,
                     const PosteriorSettings& settings) {
    if (sight.unresolved) return std::numeric_limits<double>::infinity();
    constexpr double slightExcursion = 0.01;
    constexpr double shareOfTheError = 0.1;
    const int oddities = std::min(sight.sinusoids, 1) + sight.unrepeated + static_cast<int>(behaviour.hazard);
    return oddities * shareOfTheError * rowsOfMisfit +
           (behaviour.hazard == Hazard::AmongRows ? settings.forAPoleAmongRows : 0) +
           (behaviour.hazard == Hazard::InCorners ? settings.forAPoleInCorners : 0) +
           settings.forExcursion * std::log1p(behaviour.excursion / slightExcursion) +
           settings.forALateTurn * (sight.sinusoids > sight.unrepeated ? 0 : behaviour.lateTurns) +
           settings.forALoneCycle * sight.unrepeated + settings.forACliff * sight.cliffs;
}

}  // namespace blockfit
