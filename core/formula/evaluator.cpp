#include "core/formula/evaluator.h"

#include <algorithm>
#include <numbers>

namespace blockfit {

void Evaluator::evaluate(const Expression& expression, const Columns& columns, std::span<double> values,
                         std::size_t firstRow) {
    run(expression, columns, values, nullptr, firstRow);
}

void Evaluator::differentiate(const Expression& expression, const Columns& columns, std::span<double> values,
                              std::span<double> jacobian, std::size_t firstRow) {
    run(expression, columns, values, jacobian.empty() ? nullptr : jacobian.data(), firstRow);
}

void Evaluator::run(const Expression& expression, const Columns& columns, std::span<double> values, double* jacobian,
                    std::size_t firstRow) {
    constexpr std::size_t batchRows = 192;  // a typical formula's steps then fit the first-level cache
    m_tape.clear();
    const int result = m_tape.compile(expression, columns);
    const std::vector<double> parameters = expression.fittedValues();
    for (std::size_t done = 0; done < values.size(); done += batchRows) {
        const std::size_t rows = std::min(batchRows, values.size() - done);
        m_tape.forward(parameters, firstRow + done, rows);
        std::copy_n(m_tape.value(result), rows, values.data() + done);
        if (jacobian == nullptr) continue;
        std::fill_n(m_tape.seed(result), rows, 1.0);
        m_tape.backward(jacobian + done, values.size());
    }
}

std::vector<double> evaluate(const Expression& expression, const Columns& columns, std::size_t rows) {
    std::vector<double> values(rows);
    Evaluator().evaluate(expression, columns, values);
    return values;
}

double evaluateAt(const Expression& expression, std::span<const double> point) {
    std::vector<double> values;
    values.reserve(expression.nodes().size());
    for (int i = 0; i <= expression.root(); ++i) {
        const Node& node = expression[i];
        switch (node.op) {
        case Op::Constant: values.push_back(node.value); break;
        case Op::Pi: values.push_back(std::numbers::pi); break;
        case Op::Variable: values.push_back(point[node.variable]); break;
        case Op::ByGroup: values.push_back(node.byGroup.at(values.back())); break;
        default: values.push_back(applyOp(node.op, values[expression.left(i)], values[expression.right(i)]));
        }
    }
    return values.back();
}

}  // namespace blockfit
