#pragma once

#include "core/formula/expression.h"

namespace blockfit {

/// One number of a formula, however often it occurs.
struct Parameter {
    std::string name;  ///< The user's own, or else c1, c2 and so on.
    double value = 0;
    bool fitted = false;
    std::vector<int> nodes;  ///< Its occurrences, ascending.
};

/// The fitted constants and the named ones, in the order in which they first occur. A name that is made up is none of
/// `taken`.
[[nodiscard]] std::vector<Parameter> parametersOf(const Expression& formula, std::span<const std::string> taken = {});

/// For each of fittedValues(), which unknown of a fit it is: 0 for the first parameter, and so on.
[[nodiscard]] std::vector<std::size_t> unknownsOf(const Expression& formula);

/// The constant at `node`, and every other of its name.
[[nodiscard]] std::vector<int> occurrencesOf(const Expression& formula, int node);

/// Gives each parameter's name to its nodes. Throws an InputError, in a phrase, unless they are one and the same
/// number, or if a name comes twice.
[[nodiscard]] Expression withNames(const Expression& formula, std::span<const Parameter> parameters);

[[nodiscard]] bool hasNamedParameters(const Expression& formula);

/// Gives every fitted constant the name that parametersOf() has for it.
[[nodiscard]] Expression withAllNamed(const Expression& formula, std::span<const std::string> taken);
/// Each occurrence of a named constant becomes a number of its own.
[[nodiscard]] Expression withoutNames(const Expression& formula);
/// The named parameter becomes this one number, even if it was by group.
[[nodiscard]] Expression withParameter(const Expression& formula, ParameterName name, double value, bool fitted);

/// A formula in which variable `firstVariable + k` stands for the named constant `constants[k]`.
struct SymbolicFormula {
    Expression expression;
    int firstVariable = 0;
    std::vector<Node> constants;  ///< A ByGroup has its input as its `variable`.

    /// Any formula in the same variables, with the constants back in their places.
    [[nodiscard]] Expression restored(const Expression& symbolic) const;
};

/// `firstVariable` is above every variable of the formula.
[[nodiscard]] SymbolicFormula withNamesAsVariables(const Expression& formula, int firstVariable);

/// The same formula, with every constant held. Names stay.
[[nodiscard]] Expression frozen(const Expression& formula);

/// Whether two formulas are the same apart from the values of their fitted constants.
[[nodiscard]] bool sameShape(const Expression& a, const Expression& b);

}  // namespace blockfit
