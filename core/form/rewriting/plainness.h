#pragma once

#include "core/form/form.h"

#include <compare>

namespace blockfit {

/// A bit for each variable. The rewriter numbers a formula's variables from 0, and leaves one with more of them alone.
using VariableSet = std::uint64_t;
constexpr std::size_t mostVariablesToRewrite = 64;

[[nodiscard]] VariableSet variableSetOf(const Factor& factor);
[[nodiscard]] VariableSet variableSetOf(const Term& term);
/// The unions of the sets that overlap, directly or through others. Empty sets are left out.
[[nodiscard]] std::vector<VariableSet> joinedSets(const std::vector<VariableSet>& sets);
/// The variables of each group of terms that shares none with the rest.
[[nodiscard]] std::vector<VariableSet> blocksIn(const Form& sum);

/// How far a form shows its variables apart. None shows more than BiCT finds in the values.
struct Separation {
    int blocks = 0;
    int factors = 0;  ///< With no variable in common, over all the blocks.

    auto operator<=>(const Separation&) const = default;
};

[[nodiscard]] Separation separationOf(const Form& sum);

/// The effort to read a normalized form, where an occurrence of a variable is 1. Unlike costOf(), which says how
/// likely a law is, it minds brackets within brackets and fractions within fractions more than it minds length.
[[nodiscard]] double effortToRead(const Form& form);
/// The part of that which is due to a term's coefficient.
[[nodiscard]] double effortToRead(Number coefficient, bool standsAlone);

/// Whether a number is fixed, and short enough to be written as exact.
[[nodiscard]] bool isRound(Number number);
/// The round number that it is to within a relative `precision`, or else itself. With 0 it is always itself.
[[nodiscard]] Number snapped(Number number, double precision);

struct ValueAndError {
    double value = 0;
    double error = 0;  ///< How far it can move, for each unit of relative error in its numbers and its products.
};

[[nodiscard]] ValueAndError valueAndErrorAt(const Form& sum, std::span<const double> point);

}  // namespace blockfit
