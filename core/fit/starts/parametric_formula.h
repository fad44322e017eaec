#pragma once

#include "core/formula/expression.h"

#include <optional>

namespace blockfit {

/// For each parameter, the start that the user gave, if any.
using GivenStarts = std::vector<std::optional<double>>;

/// A formula whose variables after the inputs are its parameters. It has no fitted constants of its own.
class ParametricFormula {
public:
    /// A parameter that occurs more than once needs a name.
    ParametricFormula(Expression form, std::size_t inputs, std::vector<ParameterName> names);

    [[nodiscard]] const Expression& form() const { return m_form; }
    [[nodiscard]] std::size_t count() const { return m_names.size(); }
    [[nodiscard]] ParameterName name(std::size_t parameter) const { return m_names[parameter]; }
    /// The parameter that a node is, or a negative number.
    [[nodiscard]] int parameterAt(int node) const;
    /// Those in the subtree that ends at a node.
    [[nodiscard]] std::vector<std::size_t> parametersUnder(int node) const;
    [[nodiscard]] std::vector<int> inputsUnder(int node) const;
    [[nodiscard]] std::vector<int> inputsUsed() const { return inputsUnder(m_form.root()); }
    /// Whether the formula is linear in this parameter, jointly with all others that are said to be.
    [[nodiscard]] bool isLinear(std::size_t parameter) const { return m_linear[parameter]; }
    [[nodiscard]] const std::vector<bool>& linear() const { return m_linear; }
    [[nodiscard]] std::vector<std::size_t> nonlinear() const;

    /// The formula in its inputs alone, node for node, with these values. Those that are not `moving` are held.
    [[nodiscard]] Expression at(std::span<const double> values, const std::vector<bool>& moving = {}) const;
    /// The reverse. A parameter that does not occur keeps its value.
    [[nodiscard]] std::vector<double> valuesIn(const Expression& formula, std::vector<double> values) const;
    /// Another formula in the same inputs and parameters.
    [[nodiscard]] ParametricFormula withForm(Expression form) const {
        return {std::move(form), static_cast<std::size_t>(m_inputs), m_names};
    }

private:
    [[nodiscard]] bool linearAsMarked() const;

    Expression m_form;
    int m_inputs;
    std::vector<ParameterName> m_names;
    std::vector<bool> m_linear;
};

}  // namespace blockfit
