#pragma once

#include "core/formula/expression.h"

namespace blockfit {

/// The search's own view of a formula: a sum of products, whose factors may hold sums again. Unlike an Expression it
/// has one normal form for a*b and b*a, and its blocks and factors are there to edit.

struct Number {
    double value = 1;
    bool free = false;  ///< Whether fitting may move it.

    [[nodiscard]] bool is(double exactly) const { return !free && value == exactly; }
    bool operator==(const Number&) const = default;
};

[[nodiscard]] constexpr Number fixedAt(double value) {
    return {value, false};
}
[[nodiscard]] constexpr Number freeAt(double value) {
    return {value, true};
}

struct Term;
using Form = std::vector<Term>;

/// A variable, a bracketed sum or a function of a sum, raised to a power.
struct Factor {
    static constexpr Op bracket = Op::Add;

    Op op = Op::Variable;  ///< Variable, `bracket` or a function.
    int variable = 0;
    Form argument;
    Number power;

    [[nodiscard]] bool isVariable() const { return op == Op::Variable; }
    [[nodiscard]] bool isBracket() const { return op == bracket; }
    [[nodiscard]] bool isSinusoid() const { return op == Op::Sin || op == Op::Cos; }
};

struct Term {
    Number coefficient;
    std::vector<Factor> factors;  ///< None in the constant term.

    [[nodiscard]] bool isConstant() const { return factors.empty(); }
};

/// For each variable, whether it is above zero on every row. Such variables may take any real power.
using Positivity = std::vector<bool>;

[[nodiscard]] Factor variableFactor(int variable, Number power = {});
[[nodiscard]] Factor functionFactor(Op op, Form argument, Number power = {});
[[nodiscard]] Factor bracketFactor(Form argument, Number power = {});
[[nodiscard]] Term termOf(Factor factor, Number coefficient = freeAt(1));
/// Its only term, or else the sum in a bracket.
[[nodiscard]] Term asTerm(Form sum);
[[nodiscard]] Term constantTerm(Number value);
/// A variable to a fixed power, with no number to fit.
[[nodiscard]] Term plainVariable(int variable, double power = 1);
/// A constant and a multiple of each of the first so many variables, all free.
[[nodiscard]] Form planeIn(std::size_t variables);

[[nodiscard]] Number operator*(Number a, Number b);
[[nodiscard]] Number operator+(Number a, Number b);
[[nodiscard]] Term operator*(Term a, const Term& b);
[[nodiscard]] Term operator*(Term term, Factor factor);
[[nodiscard]] Form operator*(Form sum, Number number);
[[nodiscard]] Form operator+(Form sum, Term term);
/// Raises the coefficient and every factor. For a fractional power the caller sees to it that they are positive.
[[nodiscard]] Term raised(Term term, Number power);

[[nodiscard]] bool isInteger(double value);

/// A sum inside a form, with what holds it. Both holders are null for the form itself.
struct NestedSum {
    Form* sum = nullptr;
    Factor* factor = nullptr;
    Term* term = nullptr;
};

/// The form and every sum in it, each before those inside it. An index into this list names a sum in any copy.
[[nodiscard]] std::vector<NestedSum> sumsOf(Form& form);

/// Calls `visit` for every term at any depth, each before those inside it.
template <typename SumType, typename Visit>
void forEachTerm(SumType& sum, const Visit& visit) {
    for (auto& term : sum) {
        visit(term);
        for (auto& factor : term.factors) forEachTerm(factor.argument, visit);
    }
}

[[nodiscard]] std::vector<int> variablesOf(const Form& form);
/// How often each of so many variables occurs.
[[nodiscard]] std::vector<int> occurrencesIn(const Form& form, std::size_t variables);
/// The brackets and functions at any depth, one of each base.
[[nodiscard]] std::vector<Factor> partsOf(const Form& form);
/// Variable i becomes variable `indices[i]`.
[[nodiscard]] Form renumbered(Form form, std::span<const int> indices);
/// Every occurrence of a variable becomes `base`, to the same power.
[[nodiscard]] Form substituted(Form form, int variable, const Factor& base);
[[nodiscard]] int freeNumbersOf(const Form& form);
/// Whether each term is a constant or a multiple of a variable.
[[nodiscard]] bool isPlane(const Form& form);
[[nodiscard]] bool usesOnly(const Form& form, FunctionSet functions);

/// Equal for forms that differ only in the values of their free numbers.
[[nodiscard]] std::uint64_t shapeHash(const Form& form);
/// Equal when those values also agree to a few digits, so that fitting would end in the same place.
[[nodiscard]] std::uint64_t startHash(const Form& form);

/// Whether two factors are the same apart from their powers.
[[nodiscard]] bool sameBase(const Factor& a, const Factor& b);
/// Whether two terms are the same apart from their coefficients.
[[nodiscard]] bool sameFactors(const Term& a, const Term& b);

}  // namespace blockfit
