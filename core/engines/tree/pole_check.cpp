#include "core/engines/tree/pole_check.h"

#include "core/formula/operands.h"

#include <algorithm>
#include <cmath>

namespace blockfit::tree {
namespace {

double middleOf(std::vector<double> values) {
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::ranges::nth_element(values, middle);
    return *middle;
}

}  // namespace

PoleCheck::PoleCheck(const Samples& rows) : m_rows(rows), m_values(rows.target) {
    constexpr double farOutDeviations = 6;
    const double median = middleOf(rows.target);
    for (double& value : m_values) value = std::abs(value - median);
    const double limit = farOutDeviations * middleOf(m_values);
    for (const double deviation : m_values) m_farOut.push_back(deviation > limit);
}

bool PoleCheck::vanishesUnseen(const Expression& divisor) {
    m_evaluator.evaluate(divisor, m_rows.inputs, m_values);
    const bool negative = m_values.front() < 0;
    if (std::ranges::all_of(m_values, [negative](double value) { return (value < 0) == negative; })) return false;
    const auto nearest = std::ranges::min_element(m_values, {}, [](double value) { return std::abs(value); });
    return !m_farOut[nearest - m_values.begin()];
}

bool PoleCheck::hasUnseenPole(const Expression& tree) {
    for (int node = 0; node <= tree.root(); ++node) {
        if (tree[node].op == Op::Tan && vanishesUnseen(Expression::unary(Op::Cos, tree.subtree(node - 1)))) return true;
        if (tree[node].op != Op::Divide) continue;
        for (Operand divisor : multiplicandsOf(tree, node - 1).operands) {
            while (tree[divisor.node].op == Op::Power || tree[divisor.node].op == Op::Abs)
                divisor.node = tree.left(divisor.node);
            // A bare variable has its pole at 0, where no fit has put it: sin(x)/x must stay.
            if (arity(tree[divisor.node].op) > 0 && vanishesUnseen(tree.subtree(divisor.node))) return true;
        }
    }
    return false;
}

}  // namespace blockfit::tree
