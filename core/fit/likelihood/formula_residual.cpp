#include "core/fit/likelihood/formula_residual.h"

#include "core/base/statistics.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/formula/thresholds.h"

#include <algorithm>

namespace blockfit {

FormulaUnknowns::FormulaUnknowns(Expression formula) : m_formula(std::move(formula)) {
    std::vector<Node> own = groupParametersOf(m_formula);
    std::erase_if(own, [](const Node& node) { return !node.byGroup.fitted(); });
    const std::vector<std::size_t> shared = unknownsOf(m_formula);
    m_unknowns = {own.empty() ? 0 : own.front().byGroup.all().size(), own.size(),
                  shared.empty() ? 0 : std::ranges::max(shared) + 1};
    m_columns.reserve(m_formula.nodes().size());
    for (auto next = shared.begin(); const Node& node : m_formula.nodes())
        m_columns.push_back(node.fitted ? static_cast<int>(own.size() + *next++)
                            : node.byGroup.fitted()
                                ? static_cast<int>(std::ranges::find(own, node.name, &Node::name) - own.begin())
                                : -1);
}

std::vector<double> FormulaUnknowns::start() const {
    std::vector<double> point(m_unknowns.count());
    for (int index = m_formula.root(); index >= 0; --index) {
        const Node& node = m_formula[index];
        if (node.fitted) point[m_unknowns.at(0, m_columns[index])] = node.value;
        for (std::size_t group = 0; node.byGroup.fitted() && group < m_unknowns.groups; ++group)
            point[m_unknowns.at(group, m_columns[index])] = node.byGroup.all()[group];
    }
    return point;
}

Expression FormulaUnknowns::at(std::span<const double> point) const {
    std::vector<std::pair<double, GroupValues>> own;
    for (std::size_t column = 0; column < m_unknowns.own; ++column) {
        std::vector<double> values(m_unknowns.groups);
        for (std::size_t group = 0; group < values.size(); ++group) values[group] = point[m_unknowns.at(group, column)];
        const double typical = quantile(values, 0.5);
        own.emplace_back(typical, GroupValues(std::move(values), true));
    }
    std::vector<Node> nodes = m_formula.nodes();
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        Node& node = nodes[index];
        if (node.fitted) node.value = point[m_unknowns.at(0, m_columns[index])];
        if (node.byGroup.fitted()) std::tie(node.value, node.byGroup) = own[m_columns[index]];
    }
    return Expression(std::move(nodes));
}

FormulaResidual::FormulaResidual(const FormulaUnknowns& formula, const Columns& inputs, std::vector<int> bySlope)
    : m_formula(formula), m_inputs(inputs), m_bySlope(std::move(bySlope)), m_plain(formula.formula()) {
    const std::vector<bool> underJump = nodesUnderJumps(m_plain);
    for (int index = 0; index <= m_plain.root(); ++index) {
        int column = formula.columnOf(index);
        if (const auto found = std::ranges::find(m_bySlope, m_plain[index].variable);
            m_plain[index].op == Op::Variable && found != m_bySlope.end())
            column = static_cast<int>(formula.unknowns().columns() + (found - m_bySlope.begin()));
        // The slope of a/abs(a) would be rounding error, and not 0.
        if (column >= 0) m_columns.push_back(underJump[index] ? -1 : column);
    }
}

void FormulaResidual::moveTo(std::span<const double> point) {
    m_plain = m_formula.at(point);
    if (m_formula.unknowns().own == 0 && m_bySlope.empty()) return;
    std::vector<Node> nodes;
    for (const Node& node : m_plain.nodes()) {
        nodes.push_back(node);
        if (node.byGroup.fitted() || (node.op == Op::Variable && std::ranges::count(m_bySlope, node.variable) > 0))
            nodes.insert(nodes.end(), {Node{.fitted = true}, Node{.op = Op::Add}});
    }
    m_probe = Expression(std::move(nodes));
}

void FormulaResidual::predict(std::size_t first, std::span<double> predicted, ArrayPool* slopes) {
    if (slopes == nullptr) return m_evaluator.evaluate(m_plain, m_inputs, predicted, first);
    const std::size_t rows = predicted.size();
    const std::size_t columns = m_formula.unknowns().columns() + m_bySlope.size();
    m_jacobian.resize(rows * m_columns.size());
    m_evaluator.differentiate(m_probe.empty() ? m_plain : m_probe, m_inputs, predicted, m_jacobian, first);
    for (std::size_t column = 0; column < columns; ++column) std::fill_n((*slopes)[column], rows, 0.0);
    for (std::size_t i = 0; i < m_columns.size(); ++i)
        if (m_columns[i] >= 0)
            kernels().add((*slopes)[m_columns[i]], &m_jacobian[i * rows], (*slopes)[m_columns[i]], rows);
}

}  // namespace blockfit
