#include "core/dynamics/rate_tape.h"

#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

double quickPower(double base, double power) {
    if (power == 1) return base;
    if (power == 2) return base * base;
    return power == 3 ? base * base * base : std::pow(base, power);
}

/// A forward difference. Derivatives only steer a fit and weight its rows, so seven digits are plenty.
double slopeByDifference(Op op, double argument, double value, const auto& valueAt) {
    constexpr double nudge = 1e-7;
    const bool scaleFree = op == Op::Log || op == Op::Log10 || op == Op::Sqrt || op == Op::Cbrt || op == Op::Abs;
    const double step = scaleFree && argument != 0 ? nudge * argument : nudge;
    return (valueAt(argument + step) - value) / step;
}

}  // namespace

RateTape::RateTape(const Expression& formula) : m_values(formula.nodes().size()), m_adjoints(m_values.size()) {
    const std::vector<std::size_t> unknowns = unknownsOf(formula);
    for (int i = 0; i <= formula.root(); ++i) {
        const Node& node = formula[i];
        m_values[i] = node.op == Op::Pi ? std::numbers::pi : node.value;
        if (node.op == Op::Variable) m_variables.push_back({i, static_cast<std::size_t>(node.variable)});
        if (node.op == Op::Constant && node.fitted) m_constants.push_back({i, unknowns[m_constants.size()]});
        if (arity(node.op) > 0) m_steps.push_back({node.op, i, formula.left(i), formula.right(i)});
    }
    if (!unknowns.empty()) m_unknowns = std::ranges::max(unknowns) + 1;
}

double RateTape::at(const double* point) {
    for (const Leaf& leaf : m_variables) m_values[leaf.node] = point[leaf.index];
    for (const Step& step : m_steps) {
        const double a = m_values[step.left];
        const double b = m_values[step.right];
        double& value = m_values[step.node];
        if (step.op == Op::Multiply)
            value = a * b;
        else if (step.op == Op::Add)
            value = a + b;
        else if (step.op == Op::Subtract)
            value = a - b;
        else
            value = step.op == Op::Power ? quickPower(a, b) : applyOp(step.op, a, b);
    }
    return m_values.back();
}

void RateTape::addSlopes(double* byVariable, std::size_t variables, double* byUnknown, std::size_t stride) {
    m_adjoints.back() = 1;
    for (std::size_t s = m_steps.size(); s-- > 0;) {
        const Step& step = m_steps[s];
        const double a = m_values[step.left];
        const double b = m_values[step.right];
        const double value = m_values[step.node];
        const auto pass = [&, adjoint = m_adjoints[step.node]](double toLeft, double toRight) {
            m_adjoints[step.right] = adjoint * toRight;
            m_adjoints[step.left] = adjoint * toLeft;
        };
        switch (step.op) {
        case Op::Add: pass(1, 1); break;
        case Op::Subtract: pass(1, -1); break;
        case Op::Multiply: pass(b, a); break;
        case Op::Divide: pass(1 / b, -value / b); break;
        case Op::Negate: pass(-1, 0); break;
        case Op::Power: pass(a == 0 && b < 1 ? 0 : b * quickPower(a, b - 1), a > 0 ? value * std::log(a) : 0); break;
        default:
            pass(slopeByDifference(step.op, a, value, [&](double x) { return applyOp(step.op, x, b); }),
                 arity(step.op) == 1 ? 0 : slopeByDifference(step.op, b, value, [&](double x) {
                     return applyOp(step.op, a, x);
                 }));
        }
    }
    for (const Leaf& leaf : m_variables)
        if (leaf.index < variables) byVariable[leaf.index] += m_adjoints[leaf.node];
    for (const Leaf& leaf : m_constants) byUnknown[leaf.index * stride] += m_adjoints[leaf.node];
}

}  // namespace blockfit
