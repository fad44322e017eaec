#pragma once

#include "core/base/random.h"
#include "core/formula/evaluator.h"

namespace blockfit::testing {

/// Any formula in two variables. Few distinct leaves make like terms and cancellations common.
inline Expression arbitraryFormula(Random& random, int depth) {
    if (depth == 0 || random.chance(0.1)) {
        switch (random.below(8)) {
        case 0: return Expression::number(random.below(6) - 2);
        case 1:
        case 2: return Expression::parameter(random.uniform(-2, 2));
        case 3: return random.chance(0.3) ? Expression::pi() : Expression::number(0.5);
        default: return Expression::variable(random.below(2));
        }
    }
    constexpr int first = static_cast<int>(Op::Add);
    const auto op =
        static_cast<Op>(first + random.below(random.chance(0.65) ? 6 : static_cast<int>(Op::ByGroup) - first));
    Expression left = arbitraryFormula(random, depth - 1);
    if (arity(op) == 1) return Expression::unary(op, std::move(left));
    return Expression::binary(op, std::move(left),
                              arbitraryFormula(random, op == Op::Power ? random.below(2) : depth - 1));
}

/// Whether every part is finite and of ordinary size, and no part is a near-cancellation that rounding decides.
inline bool isTameAt(const Expression& formula, std::span<const double> point) {
    for (int node = 0; node <= formula.root(); ++node) {
        const double size = std::abs(evaluateAt(formula.subtree(node), point));
        if (!(size < 1e3) || (size > 0 && size < 1e-3)) return false;
    }
    return true;
}

}  // namespace blockfit::testing
