#include "core/form/rewriting/plainness.h"

#include "core/form/round_numbers.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace blockfit {
namespace {

namespace effort {

constexpr double ofAFittedNumber = 2;
constexpr double ofALoneOne = 0.2;
constexpr double ofAPower = 0.25;
constexpr double ofAFunctionsPower = 0.75;
constexpr double ofABracket = 1;
constexpr double ofARaisedBracket = 0.75;
constexpr double ofABarOrRoot = 0.5;  // which is drawn without brackets
constexpr double ofEachNesting = 0.7;
constexpr double ofAHiddenSeparation = 0.7;    // sin(x y - x - y + 1)
constexpr double ofADivisorThatCancels = 1.3;  // x^2 (y + z/x^2)
constexpr double ofAHalfExpandedTerm = 0.5;    // x (1 + x + x^2)
// Under a fraction bar:
constexpr double ofAReciprocal = 1.5;  // 1/(1 + a/x) is x/(a + x); for each variable
constexpr double ofAShare = 1.4;       // 1/(1 + a/b) is b/(a + b)
constexpr double ofARatio = 0.5;       // but for a correction such as 1 - v/c

}  // namespace effort

std::vector<VariableSet> variableSetsOf(const Form& sum) {
    std::vector<VariableSet> sets;
    sets.reserve(sum.size());
    for (const Term& term : sum) sets.push_back(variableSetOf(term));
    return sets;
}

int separateFactorsIn(const Term& term) {
    std::vector<VariableSet> sets;
    for (const Factor& factor : term.factors) {
        // An exponential is written as a product if all the terms of its exponent are apart.
        const std::vector<VariableSet> apart =
            factor.op == Op::Exp ? blocksIn(factor.argument) : std::vector<VariableSet>();
        if (!apart.empty() && apart.size() == factor.argument.size())
            sets.insert(sets.end(), apart.begin(), apart.end());
        else
            sets.push_back(variableSetOf(factor));
    }
    return static_cast<int>(joinedSets(sets).size());
}

/// 1 + u or 1 - u
bool isCorrection(const Form& sum) {
    return sum.size() == 2 && sum[0].isConstant() && sum[0].coefficient.is(1);
}

bool divides(const Factor& factor) {
    return factor.power.value < 0;
}

double effortUnderABar(const Term& term, const Factor& bar) {
    const Form& sum = bar.argument;
    const auto dividing = std::ranges::count_if(term.factors, divides);
    if (dividing == 0) return 0;
    const bool isHarmonic =
        bar.power.is(-1) && blocksIn(sum).size() == sum.size() &&
        std::ranges::all_of(sum, [](const Term& each) { return std::ranges::any_of(each.factors, divides); });
    if (isHarmonic) return 0;
    if (dividing == std::ssize(term.factors)) return effort::ofAReciprocal * static_cast<double>(dividing);
    if (!isCorrection(sum)) return effort::ofARatio;
    const auto isPlain = [](const Factor& f) { return f.isVariable() && std::abs(f.power.value) == 1; };
    const bool isShare =
        term.coefficient.is(1) && term.factors.size() == 2 && std::ranges::all_of(term.factors, isPlain);
    return isShare ? effort::ofAShare : 0;
}

/// Of the fractions in a bracket.
double effortOfFractions(const Factor& bracket, const Term& holder) {
    const auto cancels = [&](const Factor& inner) {
        return divides(inner) && std::ranges::any_of(holder.factors, [&](const Factor& outer) {
                   return !divides(outer) && sameBase(inner, outer);
               });
    };
    double total = 0;
    for (const Term& term : bracket.argument) {
        if (divides(bracket))
            total += effortUnderABar(term, bracket);
        else if (!isCorrection(bracket.argument))
            total += effort::ofADivisorThatCancels * static_cast<double>(std::ranges::count_if(term.factors, cancels));
    }
    return total;
}

/// In a run of three or more powers of one variable, the eye skips the exponents.
double effortSavedBySeries(const Form& sum) {
    const auto isPower = [](const Term& term) {
        return term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.value > 0;
    };
    double saved = 0;
    for (const Term& term : sum) {
        const auto isOfIt = [&](const Term& other) {
            return isPower(other) && sameBase(other.factors[0], term.factors[0]);
        };
        if (isPower(term) && !term.factors[0].power.is(1) && std::ranges::count_if(sum, isOfIt) > 2)
            saved += effort::ofAPower;
    }
    return saved;
}

double effortOfSum(const Form& sum, int brackets);

double effortOfBracket(const Factor& bracket, int brackets) {
    const double power = bracket.power.value;
    const double own = power < 0 || !isInteger(power) ? effort::ofABarOrRoot
                       : power > 1                    ? effort::ofARaisedBracket
                                                      : effort::ofABracket;
    const std::size_t terms = bracket.argument.size();
    const bool isPolynomial = power == 1 && terms > 2 && std::has_single_bit(variableSetOf(bracket));
    return own + (power <= 1 && isInteger(power) ? effort::ofEachNesting * brackets : 0) +
           (isPolynomial ? effort::ofAHalfExpandedTerm * static_cast<double>(terms - 2) : 0) +
           effortOfSum(bracket.argument, terms > 1 ? brackets + 1 : brackets);
}

double effortOfFactor(const Factor& factor, const Term& holder, int brackets) {
    const bool isCall = !factor.isVariable() && !factor.isBracket();
    double ofPower = isCall ? effort::ofAFunctionsPower : effort::ofAPower;
    if (std::abs(factor.power.value) == 1) ofPower = 0;
    if (factor.power.free) ofPower = effort::ofAFittedNumber;
    if (factor.isVariable()) return 1 + ofPower;
    if (factor.isBracket()) return ofPower + effortOfBracket(factor, brackets) + effortOfFractions(factor, holder);
    const int hidden = std::popcount(variableSetOf(factor)) - separationOf(factor.argument).factors;
    return 1 + ofPower + effort::ofAHiddenSeparation * hidden + effortOfSum(factor.argument, 0);
}

double effortOfSum(const Form& sum, int brackets) {
    double total = -effortSavedBySeries(sum);
    for (const Term& term : sum) {
        total += effortToRead(term.coefficient, term.isConstant());
        for (const Factor& factor : term.factors) total += effortOfFactor(factor, term, brackets);
    }
    return total;
}

bool isBareVariable(const Term& term) {
    return term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.is(1);
}

ValueAndError baseAt(const Factor& factor, std::span<const double> point) {
    if (factor.isVariable()) return {point[factor.variable], 0};
    const ValueAndError inner = valueAndErrorAt(factor.argument, point);
    if (factor.isBracket()) return inner;
    constexpr double nudge = 1e-10;
    const double value = applyOp(factor.op, inner.value);
    return {value, std::abs(applyOp(factor.op, inner.value + nudge * inner.error) - value) / nudge};
}

}  // namespace

VariableSet variableSetOf(const Factor& factor) {
    VariableSet set = factor.isVariable() ? VariableSet{1} << factor.variable : 0;
    for (const Term& term : factor.argument) set |= variableSetOf(term);
    return set;
}

VariableSet variableSetOf(const Term& term) {
    VariableSet set = 0;
    for (const Factor& factor : term.factors) set |= variableSetOf(factor);
    return set;
}

std::vector<VariableSet> joinedSets(const std::vector<VariableSet>& sets) {
    std::vector<VariableSet> joined;
    for (const VariableSet set : sets) {
        VariableSet whole = set;
        for (const VariableSet other : joined) whole |= (other & set) != 0 ? other : 0;
        std::erase_if(joined, [set](VariableSet other) { return (other & set) != 0; });
        if (whole != 0) joined.push_back(whole);
    }
    return joined;
}

std::vector<VariableSet> blocksIn(const Form& sum) {
    return joinedSets(variableSetsOf(sum));
}

Separation separationOf(const Form& sum) {
    const std::vector<VariableSet> sets = variableSetsOf(sum);
    Separation separation;
    for (const VariableSet block : joinedSets(sets)) {
        const auto within = [block](VariableSet set) { return (set & block) != 0; };
        const bool isProduct = std::popcount(block) > 1 && std::ranges::count_if(sets, within) == 1;
        ++separation.blocks;
        separation.factors += isProduct ? separateFactorsIn(sum[std::ranges::find_if(sets, within) - sets.begin()]) : 1;
    }
    return separation;
}

double effortToRead(const Form& form) {
    return effortOfSum(form, 0);
}

double effortToRead(Number coefficient, bool standsAlone) {
    constexpr double ofAnyRoundNumber = 0.35;
    constexpr double ofADigit = 0.15;
    constexpr double ofAFraction = 0.8;
    const double magnitude = std::abs(coefficient.value);
    if (coefficient.free) return effort::ofAFittedNumber;
    if (magnitude == 1) return standsAlone ? effort::ofALoneOne : 0;
    if (const std::optional<int> digits = shortDigitsOf(magnitude))
        return ofAnyRoundNumber + ofADigit * (*digits + (isInteger(magnitude) ? 0 : 1));
    return ratioOf(magnitude) ? ofAFraction : effort::ofAFittedNumber;
}

bool isRound(Number number) {
    return effortToRead(number, false) < effort::ofAFittedNumber;
}

Number snapped(Number number, double precision) {
    constexpr double smallWhole = 1000;
    const bool plainAlready = !number.free && isInteger(number.value) && std::abs(number.value) < smallWhole;
    if (precision == 0 || plainAlready || !std::isnormal(number.value)) return number;
    const std::vector<double> round = roundNumbersNear(number.value, precision * std::abs(number.value));
    return round.empty() ? number : fixedAt(round.front());
}

ValueAndError valueAndErrorAt(const Form& sum, std::span<const double> point) {
    ValueAndError total;
    for (const Term& term : sum) {
        double value = term.coefficient.value;
        // Nothing is rounded on the way to t - 1900.
        const bool isGiven =
            !term.coefficient.free && (term.isConstant() || (std::abs(value) == 1 && isBareVariable(term)));
        double relativeError = isGiven ? 0 : 1;
        for (const Factor& factor : term.factors) {
            const ValueAndError base = baseAt(factor, point);
            value *= factor.power.is(1) ? base.value : std::pow(base.value, factor.power.value);
            if (base.value != 0) relativeError += std::abs(factor.power.value * base.error / base.value);
        }
        total.value += value;
        total.error += relativeError * std::abs(value);
    }
    return total;
}

}  // namespace blockfit
