#pragma once

#include "core/form/form.h"

#include <array>
#include <exception>
#include <map>
#include <optional>

namespace blockfit {

/// An atom is whatever algebra takes for an unknown: a variable, a function of something, or a root of a sum.
constexpr std::size_t mostAtoms = 24;
/// The power of each atom, in halves. It may be negative.
using Monomial = std::array<std::int16_t, mostAtoms>;
/// The leading term comes first. No coefficient is 0.
using Polynomial = std::map<Monomial, Number, std::greater<>>;

/// Thrown by algebra whose result would be too long to read.
struct TooLongToRead : std::exception {};

[[nodiscard]] Monomial timesPower(Monomial monomial, const Monomial& other, int power = 1);
/// A ratio of 1 or -1 is fixed, since it is that of a number to itself.
[[nodiscard]] Number operator/(Number a, Number b);

/// Terms that cancel to rounding error are gone.
void addMultiple(Polynomial& sum, const Polynomial& other, Number coefficient, const Monomial& monomial = {});
[[nodiscard]] Polynomial operator*(const Polynomial& a, const Polynomial& b);
[[nodiscard]] Polynomial raised(const Polynomial& base, int power);

/// The lowest power of each atom.
[[nodiscard]] Monomial commonMonomial(const Polynomial& polynomial);
/// Divided by that, and by its leading coefficient.
[[nodiscard]] Polynomial primitivePart(const Polynomial& polynomial);

struct LongDivision {
    Polynomial quotient;
    Polynomial remainder;
};

/// `divisor` is primitive.
[[nodiscard]] LongDivision divided(Polynomial dividend, const Polynomial& divisor);
/// The same if nothing remains. The dividend may have negative powers.
[[nodiscard]] std::optional<Polynomial> exactQuotient(const Polynomial& dividend, const Polynomial& divisor);

}  // namespace blockfit
