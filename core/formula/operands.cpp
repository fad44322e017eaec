#include "core/formula/operands.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Flattens a chain of `direct` and `inverse`. A loop, since a long sum is as deep as it is long.
ProductOperands flattenChain(const Expression& expression, int root, Op direct, Op inverse) {
    ProductOperands chain;
    std::vector<Operand> pending = {{root, false}};
    while (!pending.empty()) {
        const Operand next = pending.back();
        pending.pop_back();
        const Op op = expression[next.node].op;
        if (op == direct || op == inverse) {
            pending.push_back({expression.right(next.node), next.inverted != (op == inverse)});
            pending.push_back({expression.left(next.node), next.inverted});
        } else if (op == Op::Negate) {
            pending.push_back({next.node - 1, next.inverted != (direct == Op::Add)});
            chain.negated = !chain.negated;
        } else {
            chain.operands.push_back(next);
        }
    }
    return chain;
}

}  // namespace

std::vector<Operand> termsOf(const Expression& expression, int node) {
    return flattenChain(expression, node, Op::Add, Op::Subtract).operands;
}

ProductOperands multiplicandsOf(const Expression& expression, int node) {
    return flattenChain(expression, node, Op::Multiply, Op::Divide);
}

bool hasVariables(const Expression& expression, int node) {
    const auto begin = expression.nodes().begin();
    return std::any_of(begin + firstNode(expression, node), begin + node + 1,
                       [](const Node& inner) { return inner.op == Op::Variable; });
}

void Fraction::multiply(const Expression& operand, bool divides) {
    Expression& side = divides ? m_denominator : m_numerator;
    side = side.empty() ? Expression(operand) : std::move(side) * operand;
}

Expression Fraction::expression() const {
    Expression top = m_numerator.empty() ? Expression::number(1) : m_numerator;
    return m_denominator.empty() ? top : std::move(top) / m_denominator;
}

}  // namespace blockfit
