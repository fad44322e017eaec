#pragma once

#include "core/formula/expression.h"

namespace blockfit {

/// A subtree in a chain of sums or of products.
struct Operand {
    int node = 0;
    bool inverted = false;  ///< Subtracted from a sum, or dividing a product.
};

/// The terms of the sum at `node`, left to right, through any nesting of `+`, `-` and negation.
/// Anything else is its own one term.
[[nodiscard]] std::vector<Operand> termsOf(const Expression& expression, int node);

struct ProductOperands {
    std::vector<Operand> operands;
    bool negated = false;
};

/// The same through `*`, `/` and negation.
[[nodiscard]] ProductOperands multiplicandsOf(const Expression& expression, int node);

/// The first node of the subtree whose root is `node`.
[[nodiscard]] inline int firstNode(const Expression& expression, int node) {
    return node + 1 - expression[node].length;
}

/// Whether `node` lies in the subtree at `root`, or is that root.
[[nodiscard]] inline bool isWithin(const Expression& expression, int node, int root) {
    return node <= root && node >= firstNode(expression, root);
}

[[nodiscard]] bool hasVariables(const Expression& expression, int node);

/// Collects multiplicands and divisors into one fraction: a*b/(c*d), 1/c, or 1 if there are none.
class Fraction {
public:
    void multiply(const Expression& operand, bool divides = false);
    [[nodiscard]] Expression expression() const;

private:
    Expression m_numerator;
    Expression m_denominator;
};

}  // namespace blockfit
