#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/formula/operators.h"
#include <memory>

namespace blockfit {

/// The identity of a parameter. Constants with the same name are one number, wherever they stand in a formula.
class ParameterName {
public:
    /// No name: the constant stands for itself alone.
    ParameterName() = default;
    explicit ParameterName(std::string_view text);

    [[nodiscard]] bool empty() const { return m_text == nullptr; }
    [[nodiscard]] std::string text() const { return empty() ? std::string() : *m_text; }
    bool operator==(const ParameterName&) const = default;

private:
    const std::string* m_text = nullptr;
};

/// A parameter's value in each group. Copies share them.
class GroupValues {
public:
    GroupValues() = default;
    GroupValues(std::vector<double> values, bool fitted)
        : m_shared(std::make_shared<const Shared>(Shared{std::move(values), fitted})) {}

    [[nodiscard]] std::span<const double> all() const {
        return m_shared ? m_shared->values : std::span<const double>();
    }
    [[nodiscard]] bool fitted() const { return m_shared && m_shared->fitted; }
    /// NaN for anything but the number of a group.
    [[nodiscard]] double at(double group) const;

    bool operator==(const GroupValues& other) const {
        return m_shared == other.m_shared || (m_shared && other.m_shared && *m_shared == *other.m_shared);
    }

private:
    struct Shared {
        std::vector<double> values;
        bool fitted = false;

        bool operator==(const Shared&) const = default;
    };

    std::shared_ptr<const Shared> m_shared;
};

struct Node {
    Op op = Op::Constant;
    bool fitted = false;  ///< Of a Constant: a parameter that fitting may move, as opposed to an exact number.
    int length = 1;       ///< Nodes in the subtree that ends here.
    int variable = 0;     ///< Of a Variable: the input's index.
    double value = 0;     ///< Of a Constant. Of a ByGroup, the typical one.
    ParameterName name;   ///< Of a Constant or a ByGroup. Those that share a name share their values too.
    GroupValues byGroup;
    bool operator==(const Node&) const = default;
};

/// A formula as a flat value in postfix order: x0*sin(x1) is [x0 x1 Sin Multiply], and a subtree is one slice.
/// The builders below never simplify, so what is built is what is printed and evaluated.
class Expression {
public:
    /// No formula at all.
    Expression() = default;
    /// From a well-formed postfix sequence; the nodes' lengths are worked out here.
    explicit Expression(std::vector<Node> postfix);

    [[nodiscard]] static Expression number(double value);                              ///< An exact number.
    [[nodiscard]] static Expression parameter(double value, ParameterName name = {});  ///< A fitted number.
    [[nodiscard]] static Expression pi();
    [[nodiscard]] static Expression variable(int index);
    [[nodiscard]] static Expression unary(Op op, Expression operand);
    [[nodiscard]] static Expression binary(Op op, Expression left, const Expression& right);

    [[nodiscard]] bool empty() const { return m_nodes.empty(); }
    [[nodiscard]] const std::vector<Node>& nodes() const { return m_nodes; }
    [[nodiscard]] int root() const { return static_cast<int>(m_nodes.size()) - 1; }
    [[nodiscard]] const Node& operator[](int node) const { return m_nodes[node]; }
    /// The root of a node's first operand, and of its last. They are the same for a unary node.
    [[nodiscard]] int left(int node) const;
    [[nodiscard]] int right(int node) const { return node - 1; }

    [[nodiscard]] Expression subtree(int node) const;
    [[nodiscard]] Expression replaced(int node, const Expression& replacement) const;
    /// Variable i becomes `values[i]`.
    [[nodiscard]] Expression substituted(std::span<const Expression> values) const;
    /// Variable i becomes variable `indices[i]`.
    [[nodiscard]] Expression renumbered(std::span<const int> indices) const;

    /// The fitted constants, in postfix order: a parameter comes once for each occurrence. See parametersOf().
    [[nodiscard]] std::vector<double> fittedValues() const;
    void setFittedValues(std::span<const double> values);

    /// The inputs used, ascending.
    [[nodiscard]] std::vector<int> variables() const;
    /// The size shown to users: variable occurrences, function calls and fitted constants.
    [[nodiscard]] int size() const;
    [[nodiscard]] bool usesOnly(FunctionSet functions) const;

    bool operator==(const Expression&) const = default;

private:
    std::vector<Node> m_nodes;
};

[[nodiscard]] Expression operator+(Expression left, const Expression& right);
[[nodiscard]] Expression operator-(Expression left, const Expression& right);
[[nodiscard]] Expression operator*(Expression left, const Expression& right);
[[nodiscard]] Expression operator/(Expression left, const Expression& right);
[[nodiscard]] Expression operator-(Expression operand);
[[nodiscard]] Expression pow(Expression base, const Expression& exponent);

}  // namespace blockfit
