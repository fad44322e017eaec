#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace blockfit {

enum class Op : std::uint8_t {
    Constant,
    Pi,
    Variable,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Log,
    Log10,
    Sqrt,
    Cbrt,
    Abs
};
constexpr int opCount = static_cast<int>(Op::Abs) + 1;

[[nodiscard]] constexpr bool isFunction(Op op) {
    return op >= Op::Sin;
}
[[nodiscard]] constexpr int arity(Op op) {
    return op <= Op::Variable ? 0 : op <= Op::Power ? 2 : 1;
}

/// "sin", "log10" and so on; empty for anything but a function. `log` is the natural logarithm.
[[nodiscard]] std::string_view functionName(Op op);
[[nodiscard]] std::optional<Op> functionNamed(std::string_view name);

/// One operator on plain numbers, by the standard library. `right` is ignored by unary operators.
[[nodiscard]] double applyOp(Op op, double left, double right = 0);

/// Which functions a search may use. Arithmetic and powers are always allowed.
class FunctionSet {
public:
    [[nodiscard]] bool allows(Op op) const { return (m_banned >> static_cast<int>(op) & 1U) == 0; }
    void setAllowed(Op op, bool allowed) {
        const std::uint32_t bit = 1U << static_cast<int>(op);
        m_banned = allowed ? m_banned & ~bit : m_banned | bit;
    }
    bool operator==(const FunctionSet&) const = default;

private:
    std::uint32_t m_banned = 0;
};

struct Node {
    Op op = Op::Constant;
    bool fitted = false;  ///< Of a Constant: a parameter that fitting may move, as opposed to an exact number.
    int length = 1;       ///< Nodes in the subtree that ends here.
    int variable = 0;     ///< Of a Variable: the input's index.
    double value = 0;     ///< Of a Constant.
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

    [[nodiscard]] static Expression number(double value);     ///< An exact number.
    [[nodiscard]] static Expression parameter(double value);  ///< A fitted number.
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

    /// The fitted constants, in postfix order.
    [[nodiscard]] std::vector<double> parameters() const;
    void setParameters(std::span<const double> values);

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
