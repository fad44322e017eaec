#include "core/form/rewriting/factoring.h"

#include "core/form/round_numbers.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

double valueOfSeries(std::span<const double> coefficients, double at) {
    double value = 0;
    for (std::size_t power = coefficients.size(); power-- > 0;) value = value * at + coefficients[power];
    return value;
}

/// Ascending. Between two turning points there is at most one, and a multiple root is a turning point itself.
std::vector<double> realRootsOf(const std::vector<double>& coefficients) {
    const std::size_t degree = coefficients.size() - 1;
    if (degree == 1) return {-coefficients[0] / coefficients[1]};
    std::vector<double> slope;
    std::vector<double> magnitudes{std::abs(coefficients[0])};
    double bound = 0;
    for (std::size_t power = 1; power <= degree; ++power) {
        slope.push_back(static_cast<double>(power) * coefficients[power]);
        magnitudes.push_back(std::abs(coefficients[power]));
        bound = std::max(bound, 3 * std::pow(std::abs(coefficients[degree - power] / coefficients[degree]),
                                             1 / static_cast<double>(power)));
    }
    const auto signAt = [&](double at) {
        constexpr double roundingShare = 1e-13;
        const double value = valueOfSeries(coefficients, at);
        return std::abs(value) <= roundingShare * valueOfSeries(magnitudes, std::abs(at)) ? 0 : value < 0 ? -1 : 1;
    };
    std::vector<double> ends = realRootsOf(slope);
    ends.push_back(bound);
    std::vector<double> roots;
    double from = -bound;
    for (const double end : ends) {
        double low = std::exchange(from, end);
        double high = end;
        const int sign = signAt(high);
        if (sign != 0 && signAt(low) != -sign) continue;
        constexpr int halvings = 70;
        for (int i = 0; i < halvings && sign != 0; ++i) {
            const double middle = (low + high) / 2;
            (sign * valueOfSeries(coefficients, middle) >= 0 ? high : low) = middle;
        }
        if (roots.empty() || roots.back() != high) roots.push_back(high);
    }
    return roots;
}

/// u - root for each root, if the polynomial is one in a single monomial u, such as x^2 or x/y.
std::vector<Polynomial> divisorsByRoots(const Polynomial& polynomial, Factoring depth) {
    constexpr int highestDegree = 12;
    const Monomial& last = polynomial.rbegin()->first;
    Monomial step = timesPower(polynomial.begin()->first, last, -1);
    const std::size_t atom = std::ranges::find_if(step, [](int power) { return power != 0; }) - step.begin();
    int degree = 0;
    if (polynomial.size() == 2) {
        for (const int power : step) degree = std::gcd(degree, power % 2 == 0 ? power / 2 : 1);
    } else {
        for (const auto& term : polynomial) degree = std::gcd(degree, term.first[atom] - last[atom]);
        degree = step[atom] / degree;
    }
    if (degree < 2 || degree > highestDegree) return {};
    for (std::int16_t& power : step) power = static_cast<std::int16_t>(power / degree);
    if (step[atom] == 0) return {};
    std::vector<double> coefficients(degree + 1);
    bool fitted = false;
    for (const auto& [monomial, coefficient] : polynomial) {
        const int power = (monomial[atom] - last[atom]) / step[atom];
        if (power > degree || timesPower(last, step, power) != monomial) return {};
        coefficients[power] = coefficient.value;
        fitted = fitted || coefficient.free;
    }
    std::vector<Polynomial> divisors;
    for (const double root : realRootsOf(coefficients)) {
        constexpr double rootPrecision = 1e-12;
        const std::vector<double> round = roundNumbersNear(root, rootPrecision * std::abs(root));
        if (root == 0 || (round.empty() && !(fitted && depth == Factoring::Thorough))) continue;
        divisors.push_back(
            primitivePart({{step, fixedAt(1)}, {Monomial(), {round.empty() ? -root : -round.front(), fitted}}}));
    }
    return divisors;
}

/// What a primitive polynomial would be the square of, found term by term as the root of a number is digit by digit.
Polynomial likelySquareRoot(const Polynomial& polynomial) {
    Monomial leading = polynomial.begin()->first;
    for (std::int16_t& power : leading) power = static_cast<std::int16_t>(power / 2);
    Polynomial root{{leading, fixedAt(1)}};
    while (root.size() * root.size() < 2 * polynomial.size()) {
        Polynomial rest = polynomial;
        addMultiple(rest, root * root, fixedAt(-1));
        if (rest.empty()) break;
        const auto& [monomial, coefficient] = *rest.begin();
        if (!root.try_emplace(timesPower(monomial, leading, -1), coefficient / fixedAt(2)).second) break;
    }
    return root;
}

/// What multiplies the highest power of each atom, the sums of two terms whose powers start as it does, and its root.
std::vector<Polynomial> divisorsByInspection(const Polynomial& polynomial) {
    constexpr int highestPower = 6;
    std::vector<Polynomial> divisors;
    if (polynomial.size() == 2) return divisors;
    for (std::size_t atom = 0; atom < mostAtoms; ++atom) {
        int highest = 0;
        for (const auto& term : polynomial) highest = std::max<int>(highest, term.first[atom]);
        Polynomial cofactor;
        for (const auto& term : polynomial)
            if (highest > 0 && term.first[atom] == highest) cofactor.insert(term);
        if (cofactor.size() > 1) divisors.push_back(primitivePart(cofactor));
    }
    const auto& [second, coefficient] = *std::next(polynomial.begin());
    for (int power = std::min(highestPower, static_cast<int>(polynomial.size()) - 1); power > 0; --power)
        divisors.push_back(primitivePart({*polynomial.begin(), {second, coefficient / fixedAt(power)}}));
    if (const Polynomial root = likelySquareRoot(polynomial); root.size() > 2) divisors.push_back(primitivePart(root));
    return divisors;
}

AtomSet atomsIn(const Polynomial& polynomial) {
    AtomSet atoms;
    for (const auto& term : polynomial)
        for (std::size_t atom = 0; atom < mostAtoms; ++atom)
            if (term.first[atom] != 0) atoms.set(atom);
    return atoms;
}

Monomial partIn(Monomial monomial, const AtomSet& atoms) {
    for (std::size_t atom = 0; atom < mostAtoms; ++atom)
        if (!atoms[atom]) monomial[atom] = 0;
    return monomial;
}

/// What multiplies `part` in the terms that have just that much of these atoms.
Polynomial cofactorOf(const Polynomial& polynomial, const Monomial& part, const AtomSet& atoms) {
    Polynomial cofactor;
    for (const auto& [monomial, coefficient] : polynomial)
        if (partIn(monomial, atoms) == part) cofactor[partIn(monomial, ~atoms)] = coefficient;
    return cofactor;
}

std::optional<Gathering> gatheredAround(const Polynomial& polynomial, Polynomial second,
                                        std::span<const AtomSet> groups) {
    const AtomSet used = atomsIn(second);
    if (used.none()) return std::nullopt;
    AtomSet side;
    for (const AtomSet& group : groups)
        if ((group & used).any()) side |= group;
    const auto [pivot, scale] =
        *std::ranges::find_if(second, [](const auto& term) { return term.first != Monomial(); });
    for (auto& term : second) term.second = term.second / scale;
    Gathering gathering{cofactorOf(polynomial, pivot, side), std::move(second), polynomial};
    addMultiple(gathering.rest, gathering.first * gathering.second, fixedAt(-1));
    return gathering.rest.size() + 2 <= polynomial.size() ? std::optional(std::move(gathering)) : std::nullopt;
}

}  // namespace

std::vector<Polynomial> factorsOf(const Polynomial& primitive, Factoring depth) {
    if (primitive.size() < 2) return {};
    if (primitive.size() == 2 && depth == Factoring::Light) return {primitive};
    for (const bool byRoots : {false, true}) {
        for (const Polynomial& divisor :
             byRoots ? divisorsByRoots(primitive, depth) : divisorsByInspection(primitive)) {
            const std::optional<Polynomial> quotient = exactQuotient(primitive, divisor);
            if (!quotient || quotient->size() < 2) continue;
            std::vector<Polynomial> factors = factorsOf(divisor, depth);
            std::ranges::move(factorsOf(primitivePart(*quotient), depth), std::back_inserter(factors));
            return factors;
        }
    }
    return {primitive};
}

std::optional<Polynomial> sharedFactor(const Polynomial& a, const Polynomial& b) {
    if (a.size() < 2 || b.size() < 2) return std::nullopt;
    if (exactQuotient(a, b)) return b;
    if ((atomsIn(a) | atomsIn(b)).count() > 1) {
        for (const Polynomial& factor : factorsOf(b, Factoring::Thorough))
            if (exactQuotient(a, factor)) return factor;
        return std::nullopt;
    }
    Polynomial larger = a;
    Polynomial smaller = b;
    while (smaller.size() > 1) larger = std::exchange(smaller, primitivePart(divided(larger, smaller).remainder));
    return smaller.empty() ? std::optional(larger) : std::nullopt;
}

std::vector<Gathering> gatheringsOf(const Polynomial& polynomial, std::span<const AtomSet> groups) {
    std::vector<Gathering> found;
    const auto attempt = [&](const Polynomial& second) {
        std::optional<Gathering> gathering = gatheredAround(polynomial, second, groups);
        if (gathering && std::ranges::count(found, gathering->rest, &Gathering::rest) == 0)
            found.push_back(std::move(*gathering));
    };
    for (const AtomSet& group : groups) {
        const auto holder =
            std::ranges::find_if(polynomial, [&](const auto& term) { return partIn(term.first, group) != Monomial(); });
        if (holder == polynomial.end()) continue;
        const Polynomial cofactor = cofactorOf(polynomial, partIn(holder->first, group), group);
        attempt(cofactor);
        if (commonMonomial(cofactor) != Monomial()) attempt(primitivePart(cofactor));
    }
    return found;
}

}  // namespace blockfit
