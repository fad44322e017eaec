#include "core/fit/starts/parametric_formula.h"

#include <algorithm>

namespace blockfit {

ParametricFormula::ParametricFormula(Expression form, std::size_t inputs, std::vector<ParameterName> names)
    : m_form(std::move(form)), m_inputs(static_cast<int>(inputs)), m_names(std::move(names)),
      m_linear(m_names.size(), false) {
    for (std::size_t i = 0; i < m_names.size(); ++i) {
        m_linear[i] = true;
        m_linear[i] = linearAsMarked();
    }
}

bool ParametricFormula::linearAsMarked() const {
    constexpr int nonlinear = 2;
    std::vector<int> degrees;
    for (int i = 0; i <= m_form.root(); ++i) {
        const Node& node = m_form[i];
        if (arity(node.op) == 0) {
            const bool marked =
                node.op == Op::Variable && node.variable >= m_inputs && m_linear[node.variable - m_inputs];
            degrees.push_back(marked ? 1 : 0);
            continue;
        }
        const int left = degrees[m_form.left(i)];
        const int right = degrees[m_form.right(i)];
        switch (node.op) {
        case Op::Add:
        case Op::Subtract:
        case Op::Negate: degrees.push_back(std::max(left, right)); break;
        case Op::Multiply: degrees.push_back(left + right); break;
        case Op::Divide: degrees.push_back(left + nonlinear * right); break;
        default: degrees.push_back(nonlinear * (left + right));
        }
        if (degrees.back() >= nonlinear) return false;
    }
    return true;
}

std::vector<int> ParametricFormula::inputsUnder(int node) const {
    std::vector<int> used = m_form.subtree(node).variables();
    std::erase_if(used, [this](int variable) { return variable >= m_inputs; });
    return used;
}

int ParametricFormula::parameterAt(int node) const {
    return m_form[node].op == Op::Variable ? m_form[node].variable - m_inputs : -1;
}

std::vector<std::size_t> ParametricFormula::parametersUnder(int node) const {
    std::vector<std::size_t> parameters;
    for (const int variable : m_form.subtree(node).variables())
        if (variable >= m_inputs) parameters.push_back(variable - m_inputs);
    return parameters;
}

std::vector<std::size_t> ParametricFormula::nonlinear() const {
    std::vector<std::size_t> parameters;
    for (std::size_t p = 0; p < count(); ++p)
        if (!m_linear[p]) parameters.push_back(p);
    return parameters;
}

Expression ParametricFormula::at(std::span<const double> values, const std::vector<bool>& moving) const {
    std::vector<Node> nodes = m_form.nodes();
    for (int node = 0; node <= m_form.root(); ++node)
        if (const int p = parameterAt(node); p >= 0)
            nodes[node] = {.fitted = moving.empty() || moving[p], .value = values[p], .name = m_names[p]};
    return Expression(std::move(nodes));
}

std::vector<double> ParametricFormula::valuesIn(const Expression& formula, std::vector<double> values) const {
    for (int node = 0; node <= m_form.root(); ++node)
        if (const int p = parameterAt(node); p >= 0) values[p] = formula[node].value;
    return values;
}

}  // namespace blockfit
