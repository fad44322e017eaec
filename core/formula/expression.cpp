#include "core/formula/expression.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <limits>
#include <mutex>
#include <set>

namespace blockfit {

ParameterName::ParameterName(std::string_view text) {
    // Names are few, and a pointer keeps a node small and plain to copy.
    static std::mutex mutex;
    static std::set<std::string, std::less<>> known;
    const std::scoped_lock lock(mutex);
    m_text = &*known.emplace(text).first;
}

double GroupValues::at(double group) const {
    const bool known = group >= 0 && group < static_cast<double>(all().size()) && group == std::floor(group);
    return known ? all()[static_cast<std::size_t>(group)] : std::numeric_limits<double>::quiet_NaN();
}

Expression::Expression(std::vector<Node> postfix) : m_nodes(std::move(postfix)) {
    for (int i = 0; i <= root(); ++i) {
        int length = 1;
        for (int operand = 0; operand < arity(m_nodes[i].op); ++operand) {
            assert(i >= length);
            length += m_nodes[i - length].length;
        }
        m_nodes[i].length = length;
    }
    assert(empty() || m_nodes.back().length == root() + 1);
}

Expression Expression::number(double value) {
    return Expression({Node{.value = value}});
}

Expression Expression::parameter(double value, ParameterName name) {
    return Expression({Node{.fitted = true, .value = value, .name = name}});
}

Expression Expression::pi() {
    return Expression({Node{.op = Op::Pi}});
}

Expression Expression::variable(int index) {
    return Expression({Node{.op = Op::Variable, .variable = index}});
}

Expression Expression::unary(Op op, Expression operand) {
    operand.m_nodes.push_back({.op = op, .length = operand.root() + 2});
    return operand;
}

Expression Expression::binary(Op op, Expression left, const Expression& right) {
    left.m_nodes.insert(left.m_nodes.end(), right.m_nodes.begin(), right.m_nodes.end());
    left.m_nodes.push_back({.op = op, .length = left.root() + 2});
    return left;
}

int Expression::left(int node) const {
    return arity(m_nodes[node].op) == 2 ? node - 1 - m_nodes[node - 1].length : node - 1;
}

Expression Expression::subtree(int node) const {
    Expression part;
    part.m_nodes.assign(m_nodes.begin() + node + 1 - m_nodes[node].length, m_nodes.begin() + node + 1);
    return part;
}

Expression Expression::replaced(int node, const Expression& replacement) const {
    std::vector<Node> postfix(m_nodes.begin(), m_nodes.begin() + node + 1 - m_nodes[node].length);
    postfix.insert(postfix.end(), replacement.m_nodes.begin(), replacement.m_nodes.end());
    postfix.insert(postfix.end(), m_nodes.begin() + node + 1, m_nodes.end());
    return Expression(std::move(postfix));
}

Expression Expression::substituted(std::span<const Expression> values) const {
    std::vector<Node> postfix;
    for (const Node& node : m_nodes) {
        if (node.op == Op::Variable) {
            const std::vector<Node>& value = values[node.variable].m_nodes;
            postfix.insert(postfix.end(), value.begin(), value.end());
        } else {
            postfix.push_back(node);
        }
    }
    return Expression(std::move(postfix));
}

Expression Expression::renumbered(std::span<const int> indices) const {
    Expression result = *this;
    for (Node& node : result.m_nodes)
        if (node.op == Op::Variable) node.variable = indices[node.variable];
    return result;
}

std::vector<double> Expression::fittedValues() const {
    std::vector<double> values;
    for (const Node& node : m_nodes)
        if (node.fitted) values.push_back(node.value);
    return values;
}

void Expression::setFittedValues(std::span<const double> values) {
    std::size_t next = 0;
    for (Node& node : m_nodes)
        if (node.fitted) node.value = values[next++];
}

std::vector<int> Expression::variables() const {
    std::vector<int> used;
    for (const Node& node : m_nodes)
        if (node.op == Op::Variable) used.push_back(node.variable);
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    return used;
}

int Expression::size() const {
    return static_cast<int>(std::ranges::count_if(
        m_nodes, [](const Node& node) { return node.fitted || node.op == Op::Variable || isFunction(node.op); }));
}

bool Expression::usesOnly(FunctionSet functions) const {
    return std::ranges::all_of(m_nodes, [functions](const Node& node) { return functions.allows(node.op); });
}

Expression operator+(Expression left, const Expression& right) {
    return Expression::binary(Op::Add, std::move(left), right);
}

Expression operator-(Expression left, const Expression& right) {
    return Expression::binary(Op::Subtract, std::move(left), right);
}

Expression operator*(Expression left, const Expression& right) {
    return Expression::binary(Op::Multiply, std::move(left), right);
}

Expression operator/(Expression left, const Expression& right) {
    return Expression::binary(Op::Divide, std::move(left), right);
}

Expression operator-(Expression operand) {
    return Expression::unary(Op::Negate, std::move(operand));
}

Expression pow(Expression base, const Expression& exponent) {
    return Expression::binary(Op::Power, std::move(base), exponent);
}

}  // namespace blockfit
