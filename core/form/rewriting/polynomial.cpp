#include "core/form/rewriting/polynomial.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t mostPolynomialTerms = 64;

bool dividesMonomial(const Monomial& divisor, const Monomial& monomial) {
    return std::ranges::equal(divisor, monomial, [](int needed, int power) { return needed == 0 || needed <= power; });
}

/// Takes multiples of the divisor off the dividend for as long as its leading term allows.
void reduceLeadingTerms(Polynomial& dividend, const Polynomial& divisor, Polynomial& quotient) {
    const auto& [lead, scale] = *divisor.begin();
    while (!dividend.empty() && dividesMonomial(lead, dividend.begin()->first)) {
        const auto [monomial, coefficient] = *dividend.begin();
        const Monomial step = timesPower(monomial, lead, -1);
        quotient[step] = coefficient / scale;
        if (quotient.size() > mostPolynomialTerms) throw TooLongToRead();
        addMultiple(dividend, divisor, quotient[step] * fixedAt(-1), step);
        dividend.erase(monomial);
    }
}

}  // namespace

Monomial timesPower(Monomial monomial, const Monomial& other, int power) {
    for (std::size_t atom = 0; atom < mostAtoms; ++atom)
        monomial[atom] = static_cast<std::int16_t>(monomial[atom] + power * other[atom]);
    return monomial;
}

Number operator/(Number a, Number b) {
    constexpr double sameNumber = 1e-13;
    const double ratio = a.value / b.value;
    return std::abs(std::abs(ratio) - 1) < sameNumber ? fixedAt(std::round(ratio)) : Number{ratio, a.free || b.free};
}

void addMultiple(Polynomial& sum, const Polynomial& other, Number coefficient, const Monomial& monomial) {
    constexpr double cancelled = 1e-9;
    for (const auto& [own, number] : other) {
        const Number added = number * coefficient;
        const auto place = sum.try_emplace(timesPower(own, monomial), fixedAt(0)).first;
        place->second = place->second + added;
        if (std::abs(place->second.value) <= cancelled * std::abs(added.value)) sum.erase(place);
    }
    if (sum.size() > mostPolynomialTerms) throw TooLongToRead();
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
    Polynomial product;
    for (const auto& [monomial, coefficient] : a) addMultiple(product, b, coefficient, monomial);
    return product;
}

Polynomial raised(const Polynomial& base, int power) {
    Polynomial result{{Monomial(), fixedAt(1)}};
    for (int i = 0; i < power; ++i) result = result * base;
    return result;
}

Monomial commonMonomial(const Polynomial& polynomial) {
    Monomial lowest = polynomial.empty() ? Monomial() : polynomial.begin()->first;
    for (const auto& term : polynomial)
        for (std::size_t atom = 0; atom < mostAtoms; ++atom) lowest[atom] = std::min(lowest[atom], term.first[atom]);
    return lowest;
}

Polynomial primitivePart(const Polynomial& polynomial) {
    const Monomial common = commonMonomial(polynomial);
    Polynomial part;
    for (const auto& [monomial, coefficient] : polynomial)
        part.emplace_hint(part.end(), timesPower(monomial, common, -1), coefficient / polynomial.begin()->second);
    return part;
}

LongDivision divided(Polynomial dividend, const Polynomial& divisor) {
    LongDivision division;
    for (;;) {
        reduceLeadingTerms(dividend, divisor, division.quotient);
        if (dividend.empty()) return division;
        division.remainder.insert(dividend.extract(dividend.begin()));
    }
}

std::optional<Polynomial> exactQuotient(const Polynomial& dividend, const Polynomial& divisor) {
    const Monomial common = commonMonomial(dividend);
    Polynomial rest;
    addMultiple(rest, dividend, fixedAt(1), timesPower({}, common, -1));
    Polynomial quotient;
    reduceLeadingTerms(rest, divisor, quotient);
    if (!rest.empty()) return std::nullopt;
    addMultiple(rest, quotient, fixedAt(1), common);
    return rest;
}

}  // namespace blockfit
