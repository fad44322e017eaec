#include "core/form/cost.h"

#include "core/form/round_numbers.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// A fitted number that the data does not need gains half a nat on average, and five once in 600 tries.
constexpr double freeCoefficientCost = 5;
/// Laws rarely have an irregular power, and one can imitate many shapes on a narrow range.
constexpr double freePowerCost = 7.5;
constexpr double furtherTermCost = 1.2;
constexpr double occurrenceCost = 1.2;
constexpr double forAHiddenKink = 3;
constexpr double sharedUnitCost = 0.7;
/// Less than the full ln n for naming one of n inputs, since a law uses most of its table's columns.
constexpr double shareOfNamingCost = 0.7;

double baseCost(Op op) {
    constexpr double bracketCost = 0.8;
    return op == Factor::bracket ? bracketCost : infoOf(op).cost;
}

}  // namespace

bool isRootOfSquare(const Factor& factor) {
    if (!factor.isBracket() || factor.argument.size() != 1 || std::abs(factor.power.value) != 0.5) return false;
    return std::ranges::all_of(factor.argument.front().factors,
                               [](const Factor& inner) { return isInteger(inner.power.value / 2); });
}

double excessCost(const Form& form, double cost) {
    constexpr double usualBase = 30;
    constexpr double usualForAnInput = 15;
    return std::max(0.0, cost - usualBase - usualForAnInput * static_cast<double>(variablesOf(form).size()));
}

bool hasRoundOffset(const Form& form) {
    return form.size() > 1 && form.front().isConstant() && !form.front().coefficient.free;
}

double coefficientCost(Number coefficient) {
    if (coefficient.free) return freeCoefficientCost;
    const double magnitude = std::abs(coefficient.value);
    if (magnitude == 1 || magnitude == 0) return 0;
    // However long, a number that the data pins to a round value is cheaper than a fitted one.
    constexpr double dearestRound = freeCoefficientCost - 1;
    const std::optional<Ratio> ratio = ratioOf(magnitude);
    constexpr double cheapestRound = 1.5;
    constexpr double shareOfRatioCost = 0.7;
    constexpr double tieBreak = 0.05;  // for 2 before 1/2
    if (ratio)
        return std::min(cheapestRound + shareOfRatioCost * ratio->cost() + (isInteger(magnitude) ? 0 : tieBreak),
                        dearestRound);
    return shortDigitsOf(magnitude) ? dearestRound : freeCoefficientCost;
}

double powerCost(Number power) {
    if (power.free) return freePowerCost;
    const double magnitude = std::abs(power.value);
    constexpr double forAnInverse = 0.4;
    constexpr double forAWholeDegree = 1.1;
    constexpr double forARoot = 0.9;
    constexpr double forADegreeOfRoot = 1.5;
    // The rounder a power, the more it saves on a fitted one, however high it is.
    constexpr double dearestWhole = freePowerCost - 2;
    constexpr double dearestHalf = freePowerCost - 1.5;
    constexpr double anyRatio = freePowerCost - 1.3;
    constexpr double anyDecimal = freePowerCost - 1;
    const double sign = power.value < 0 ? forAnInverse : 0;
    if (magnitude == 0) return 0;
    if (isInteger(magnitude)) return sign + std::min(forAWholeDegree * (magnitude - 1), dearestWhole);
    if (isInteger(2 * magnitude)) return sign + std::min(forARoot + forADegreeOfRoot * magnitude, dearestHalf);
    return ratioOf(magnitude) ? anyRatio : anyDecimal;
}

double costOf(const Factor& factor, std::size_t variables) {
    const double base = factor.isVariable()
                            ? occurrenceCost + shareOfNamingCost * std::log(static_cast<double>(variables))
                            : baseCost(factor.op) + costOf(factor.argument, variables);
    return base + powerCost(factor.power) + (isRootOfSquare(factor) ? forAHiddenKink : 0);
}

double costOf(const Term& term, std::size_t variables) {
    double cost = coefficientCost(term.coefficient);
    for (const Factor& factor : term.factors) cost += costOf(factor, variables);
    return cost;
}

double costOf(const Form& form, std::size_t variables) {
    double cost = form.empty() ? 0 : furtherTermCost * static_cast<double>(form.size() - 1);
    int units = 0;
    for (const Term& term : form) {
        cost += costOf(term, variables);
        units += coefficientCost(term.coefficient) == 0;
    }
    // One coefficient of 1 only sets the sum's scale. Each further one claims that two terms share a unit, and a bare
    // number that an input has none.
    if (units > 1) cost += sharedUnitCost * (units - 1);
    if (units > 1 && form.front().isConstant() && !form.front().coefficient.free) cost += sharedUnitCost;
    return cost;
}

}  // namespace blockfit
