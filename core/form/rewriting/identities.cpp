#include "core/form/rewriting/identities.h"

#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/form/rewriting/algebra.h"
#include "core/form/rewriting/plainness.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

namespace blockfit {
namespace {

constexpr std::size_t mostTermsToPair = 12;

/// (a + sign b) * scale
Form combined(Form a, const Form& b, double sign, double scale = 1) {
    for (const Term& term : b* fixedAt(sign)) a.push_back(term);
    return collected(a) * fixedAt(scale);
}

/// sin(angle + quarters * pi/2)
Factor turnedSine(Form angle, double quarters) {
    return functionFactor(Op::Sin, std::move(angle) + constantTerm(fixedAt(quarters * std::numbers::pi / 2)));
}

/// By which a sinusoid is ahead of the sine of its argument.
double quartersOf(const Factor& sinusoid) {
    return sinusoid.op == Op::Cos ? 1 : 0;
}

/// a f + b g as one term, for two functions to the power 1.
std::optional<Term> asOneTerm(Number a, const Factor& f, Number b, const Factor& g) {
    constexpr double sameAmplitude = 1e-9;
    const bool alike = std::abs(std::abs(b.value / a.value) - 1) < sameAmplitude;
    const bool opposed = b.value / a.value < 0;
    if (alike && f.op == Op::Exp && g.op == Op::Exp && combined(f.argument, g.argument, 1).empty())
        return termOf(functionFactor(opposed ? Op::Sinh : Op::Cosh, f.argument), a * fixedAt(2));
    if (!f.isSinusoid() || !g.isSinusoid()) return std::nullopt;
    if (f.op == Op::Sin && g.op == Op::Cos && combined(f.argument, g.argument, -1).empty())
        return termOf(functionFactor(Op::Sin, f.argument + constantTerm(freeAt(std::atan(b.value / a.value)))),
                      freeAt(std::copysign(std::hypot(a.value, b.value), a.value)));
    if (!alike) return std::nullopt;
    const double first = quartersOf(f);
    const double second = quartersOf(g) + (opposed ? 2 : 0);
    return termOf(turnedSine(combined(f.argument, g.argument, 1, 0.5), (first + second) / 2), a * fixedAt(2)) *
           turnedSine(combined(f.argument, g.argument, -1, 0.5), (first - second) / 2 + 1);
}

void addJoinedPairs(std::vector<Form>& found, const Form& sum, std::size_t i, std::size_t j) {
    const auto mayJoin = [](const Factor& factor) {
        return (factor.isSinusoid() || factor.op == Op::Exp) && factor.power.is(1);
    };
    for (std::size_t f = 0; f < sum[i].factors.size(); ++f) {
        for (std::size_t g = 0; g < sum[j].factors.size(); ++g) {
            if (!mayJoin(sum[i].factors[f]) || !mayJoin(sum[j].factors[g])) continue;
            Term rest = withoutFactor(sum[i], f);
            if (!sameFactors(rest, withoutFactor(sum[j], g))) continue;
            rest.coefficient = fixedAt(1);
            if (const auto joined =
                    asOneTerm(sum[i].coefficient, sum[i].factors[f], sum[j].coefficient, sum[j].factors[g]))
                found.push_back(without(sum, {i, j}) + rest * *joined);
        }
    }
}

/// Every product of two sinusoids as a sum of two, some of which may then cancel.
std::optional<Form> withSinusoidsAdded(const Form& sum, const Positivity& positive) {
    Form result;
    for (const Term& term : sum) {
        std::vector<std::size_t> sinusoids;
        for (std::size_t f = 0; f < term.factors.size(); ++f)
            if (term.factors[f].isSinusoid() && term.factors[f].power.is(1)) sinusoids.push_back(f);
        if (sinusoids.size() != 2) {
            result.push_back(term);
            continue;
        }
        const Factor& f = term.factors[sinusoids[0]];
        const Factor& g = term.factors[sinusoids[1]];
        const Term rest = withoutFactor(withoutFactor(term, sinusoids[1]), sinusoids[0]);
        for (const double sign : {-1.0, 1.0}) {
            Form half{rest * termOf(turnedSine(combined(f.argument, g.argument, sign),
                                               quartersOf(f) + sign * quartersOf(g) + 1),
                                    fixedAt(-sign / 2))};
            normalize(half, positive);
            result.insert(result.end(), half.begin(), half.end());
        }
    }
    return result.size() > sum.size() ? std::optional(collected(result)) : std::nullopt;
}

/// sin(2u) beside a sinusoid of u is 2 sin(u) cos(u).
std::optional<Form> withAngleHalved(const Term& term, const Factor& sine) {
    const Number power = sine.power;
    const Factor half = functionFactor(Op::Sin, sine.argument * fixedAt(0.5), power);
    const Factor other = functionFactor(Op::Cos, half.argument, power);
    const auto isHalf = [&](const Factor& factor) { return sameBase(factor, half) || sameBase(factor, other); };
    if (power.free || !isInteger(power.value) || std::ranges::none_of(term.factors, isHalf)) return std::nullopt;
    return Form{termOf(half, fixedAt(std::exp2(power.value))) * other};
}

std::optional<Form> asSumOfLogarithms(const Term& product, const Positivity& positive) {
    const auto isPositive = [&](const Factor& factor) { return hasPositiveBase(factor, positive); };
    if (product.factors.size() < 2 || product.coefficient.value <= 0 ||
        !std::ranges::all_of(product.factors, isPositive))
        return std::nullopt;
    Form sum{constantTerm({std::log(product.coefficient.value), product.coefficient.free})};
    for (Factor factor : product.factors) {
        const Number power = std::exchange(factor.power, fixedAt(1));
        sum.push_back(termOf(functionFactor(Op::Log, {termOf(std::move(factor), fixedAt(1))}), power));
    }
    return sum;
}

/// Another sum for the whole of one factor.
std::optional<Form> rewrittenFactor(const Factor& factor, const Term& term, const Positivity& positive) {
    if (factor.op == Op::Sin) return withAngleHalved(term, factor);
    if (factor.op == Op::Log && factor.power.is(1) && factor.argument.size() == 1)
        return asSumOfLogarithms(factor.argument.front(), positive);
    if (factor.op == Op::Abs && hasPositiveBase(bracketFactor(factor.argument), positive))
        return Form{termOf(bracketFactor(factor.argument, factor.power), fixedAt(1))};
    return std::nullopt;
}

void addRewrittenFactors(std::vector<Form>& found, const Form& sum, std::size_t t, const Positivity& positive) {
    const Term& term = sum[t];
    for (std::size_t f = 0; f < term.factors.size(); ++f) {
        const Factor& factor = term.factors[f];
        if (const std::optional<Form> other = rewrittenFactor(factor, term, positive)) {
            const Term rest = withoutFactor(term, f);
            found.push_back(without(sum, {t}) + rest * bracketFactor(*other));
            Form& opened = found.emplace_back(without(sum, {t}));
            for (const Term& part : *other) opened.push_back(rest * part);
        }
        for (std::size_t g = 0; g < f && factor.isBracket(); ++g) {
            const Factor& partner = term.factors[g];
            if (!partner.isBracket() || partner.power != factor.power ||
                variableSetOf(partner) != variableSetOf(factor))
                continue;
            Form product =
                multipliedOut({termOf(bracketFactor(factor.argument), fixedAt(1)) * bracketFactor(partner.argument)});
            found.push_back(without(sum, {t}) +
                            withoutFactor(withoutFactor(term, f), g) * bracketFactor(std::move(product), factor.power));
        }
    }
}

}  // namespace

std::vector<Form> identitiesOf(const Form& sum, const Positivity& positive) {
    std::vector<Form> found;
    for (std::size_t t = 0; t < sum.size(); ++t) {
        addRewrittenFactors(found, sum, t, positive);
        for (std::size_t other = t + 1; other < sum.size() && sum.size() <= mostTermsToPair; ++other)
            addJoinedPairs(found, sum, t, other);
    }
    if (sum.size() > 1)
        if (std::optional<Form> added = withSinusoidsAdded(sum, positive)) found.push_back(std::move(*added));
    return found;
}

}  // namespace blockfit
