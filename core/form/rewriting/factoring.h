#pragma once

#include "core/form/rewriting/polynomial.h"

#include <bitset>

namespace blockfit {

enum class Factoring : std::uint8_t {
    Light,    ///< Leaves 1 - x^2 whole, and takes out only round roots.
    Thorough  ///< Also splits sums of two terms, and takes out any real root where the coefficients are fitted.
};

/// Primitive polynomials whose product is a primitive one. A repeated factor comes as often as it divides.
[[nodiscard]] std::vector<Polynomial> factorsOf(const Polynomial& primitive, Factoring depth);

/// A factor that two primitive polynomials share, if one is found.
[[nodiscard]] std::optional<Polynomial> sharedFactor(const Polynomial& a, const Polynomial& b);

/// first * second + rest, where the two factors have no variable in common.
struct Gathering {
    Polynomial first;
    Polynomial second;
    Polynomial rest;
};

using AtomSet = std::bitset<mostAtoms>;

/// The ways to gather several terms into one product. Atoms of different `groups` share no variable.
[[nodiscard]] std::vector<Gathering> gatheringsOf(const Polynomial& polynomial, std::span<const AtomSet> groups);

}  // namespace blockfit
