#include "core/formula/thresholds.h"

#include <algorithm>

namespace blockfit {

bool hasThresholds(const Expression& formula) {
    return std::ranges::any_of(formula.nodes(), [](const Node& node) { return infoOf(node.op).writtenIn == Op::Abs; });
}

bool isJump(const Expression& formula, int node) {
    const Op op = formula[node].op;
    if (op != Op::Divide) return op == Op::Step || op == Op::Floor;
    return formula[node - 1].op == Op::Abs && formula.subtree(formula.left(node)) == formula.subtree(node - 2);
}

std::vector<bool> nodesUnderJumps(const Expression& formula) {
    std::vector<bool> under(formula.nodes().size());
    for (int node = 0; node <= formula.root(); ++node)
        if (isJump(formula, node))
            std::fill_n(under.begin() + node + 1 - formula[node].length, formula[node].length - 1, true);
    return under;
}

bool isSmooth(const Expression& formula) {
    return std::ranges::none_of(formula.nodes(), [](const Node& node) {
        return switchOf(node.op) == Op::Abs || switchOf(node.op) == Op::Floor;
    });
}

Expression writtenWithAbs(const Expression& formula) {
    Expression result = formula;
    for (int node = 0; node <= result.root(); ++node) {
        const Op op = result[node].op;
        if (infoOf(op).writtenIn != Op::Abs) continue;
        const Expression a = result.subtree(result.left(node));
        const Expression b = result.subtree(result.right(node));
        const Expression two = Expression::number(2);
        const Expression size = Expression::unary(Op::Abs, op == Op::Step ? a : a - b);
        constexpr double againstZero = 1e-300;
        const int after = result.root() - node;
        result = result.replaced(
            node, op == Op::Step ? (a + size) / (two * size + Expression::number(againstZero))
                                 : Expression::binary(op == Op::Min ? Op::Subtract : Op::Add, a + b, size) / two);
        node = result.root() - after;
    }
    return result;
}

double lengthWrittenOut(const Expression& formula) {
    constexpr double nodesAdded = 6;
    std::vector<double> lengths(formula.nodes().size(), 1);
    for (int node = 0; node <= formula.root(); ++node) {
        const Op op = formula[node].op;
        if (arity(op) == 0) continue;
        const double operands = lengths[node - 1] + (arity(op) == 2 ? lengths[formula.left(node)] : 0);
        lengths[node] = switchOf(op) == op ? operands + 1 : (op == Op::Step ? 3 : 2) * operands + nodesAdded;
    }
    return lengths.empty() ? 0 : lengths.back();
}

}  // namespace blockfit
