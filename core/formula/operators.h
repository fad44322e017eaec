#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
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
    Abs,
    Erf,
    Gamma,
    Floor,
    Step,  ///< 1 above 0, and else 0.
    Min,
    Max,
    Mod,     ///< With the sign of the divisor.
    ByGroup  ///< A parameter with a value for each group. Its operand is the input that numbers the groups.
};

enum class Parity : std::uint8_t { None, Odd, Even };

/// Whether a function's name always means it. One that is seldom used, such as gamma, may name a column too.
enum class WordUse : std::uint8_t { Reserved, Shared };

/// How a function is written, where that is not simply its name. In code, {} stands for an argument.
struct Spellings {
    std::string_view typeset;
    std::string_view python;
    std::string_view c;
    std::string_view matlab;
    std::string_view excel;
    std::string_view fortran;
    /// Where MATLAB would go on into complex numbers: the helper that makes such arguments NaN.
    std::string_view matlabGuard;
};

struct OperatorInfo {
    using Value = double (*)(double, double);

    int arity = -1;
    std::string_view word;  ///< In formulas and project files.
    Value value = nullptr;
    bool isFunction = false;
    double cost = 0;  ///< Nats to name a function: the commoner in laws, the cheaper.
    Parity parity = Parity::None;
    Spellings spellings;
    WordUse wordUse = WordUse::Reserved;
    /// Of a function that can be written in another: that one, whose switch it follows.
    Op writtenIn = Op::Constant;
};

/// The table of operators. A value of Op that is missing here, or in Tape::slope(), does not compile.
constexpr OperatorInfo describeOperator(Op op) {
    const auto function = [](std::string_view name, OperatorInfo::Value value, double cost, Parity parity,
                             Spellings spellings = {}, WordUse wordUse = WordUse::Reserved) {
        return OperatorInfo{1, name, value, true, cost, parity, spellings, wordUse};
    };
    const auto derived = [](int operands, std::string_view name, OperatorInfo::Value value, Op writtenIn,
                            Spellings spellings) {
        return OperatorInfo{operands, name, value, true, 5, Parity::None, spellings, WordUse::Shared, writtenIn};
    };
    // clang-format off
    switch (op) {
    case Op::Constant:
    case Op::Variable: return {0};
    case Op::Pi: return {0, "pi"};
    case Op::Add: return {2, "+", [](double a, double b) { return a + b; }};
    case Op::Subtract: return {2, "-", [](double a, double b) { return a - b; }};
    case Op::Multiply: return {2, "*", [](double a, double b) { return a * b; }};
    case Op::Divide: return {2, "/", [](double a, double b) { return a / b; }};
    case Op::Power: return {2, "^", [](double a, double b) { return std::pow(a, b); }};
    case Op::Negate: return {1, "neg", [](double a, double) { return -a; }};
    case Op::Sin: return function("sin", [](double a, double) { return std::sin(a); }, 3.2, Parity::Odd);
    case Op::Cos: return function("cos", [](double a, double) { return std::cos(a); }, 3.2, Parity::Even);
    case Op::Tan: return function("tan", [](double a, double) { return std::tan(a); }, 5, Parity::Odd);
    case Op::Asin: return function("asin", [](double a, double) { return std::asin(a); }, 5.5, Parity::Odd,
                                   {.typeset = "arcsin", .python = "np.arcsin({})", .matlabGuard = "withinOne"});
    case Op::Acos: return function("acos", [](double a, double) { return std::acos(a); }, 5.5, Parity::None,
                                   {.typeset = "arccos", .python = "np.arccos({})", .matlabGuard = "withinOne"});
    case Op::Atan: return function("atan", [](double a, double) { return std::atan(a); }, 5.5, Parity::Odd,
                                   {.typeset = "arctan", .python = "np.arctan({})"});
    case Op::Sinh: return function("sinh", [](double a, double) { return std::sinh(a); }, 5.5, Parity::Odd);
    case Op::Cosh: return function("cosh", [](double a, double) { return std::cosh(a); }, 5.5, Parity::Even);
    case Op::Tanh: return function("tanh", [](double a, double) { return std::tanh(a); }, 5, Parity::Odd);
    case Op::Exp: return function("exp", [](double a, double) { return std::exp(a); }, 2.8, Parity::None);
    case Op::Log: return function("log", [](double a, double) { return std::log(a); }, 3.4, Parity::None,
                                   {.typeset = "ln", .excel = "LN({})", .matlabGuard = "nonNegative"});
    case Op::Log10: return function("log10", [](double a, double) { return std::log10(a); }, 5.5, Parity::None,
                                   {.matlabGuard = "nonNegative"});
    case Op::Sqrt: return function("sqrt", [](double a, double) { return std::sqrt(a); }, 5.5, Parity::None,
                                   {.matlabGuard = "nonNegative"});
    case Op::Cbrt: return function("cbrt", [](double a, double) { return std::cbrt(a); }, 5.5, Parity::None,
                                   {.matlab = "nthroot({}, 3)", .excel = "(SIGN({0})*ABS({0})^(1/3))",
                                    .fortran = "cube_root({})"});
    case Op::Abs: return function("abs", [](double a, double) { return std::abs(a); }, 5, Parity::Even,
                                   {.c = "fabs({})"});
    case Op::Erf: return function("erf", [](double a, double) { return std::erf(a); }, 5.5, Parity::Odd,
                                   {.python = "np.vectorize(math.erf, otypes=[float])({})"}, WordUse::Shared);
    case Op::Gamma: return function("gamma", [](double a, double) { return std::tgamma(a); }, 5.5, Parity::None,
                                    {.typeset = "Γ", .python = "gammaOf({})", .c = "tgamma({})"}, WordUse::Shared);
    case Op::Floor: return function("floor", [](double a, double) { return std::floor(a); }, 5, Parity::None,
                                    {.excel = "INT({})", .fortran = "whole_below({})"}, WordUse::Shared);
    case Op::Step: return derived(1, "step", [](double a, double) { return a > 0 ? 1 : a <= 0 ? 0 : a; }, Op::Abs,
                                  {.python = "np.heaviside({}, 0)", .c = "unitStep({})", .matlab = "unitStep({})",
                                   .excel = "IF({}>0,1,0)", .fortran = "unit_step({})"});
    case Op::Min: return derived(2, "min", [](double a, double b) { return a < b || std::isnan(a) ? a : b; }, Op::Abs,
                                 {.python = "np.minimum({}, {})", .c = "lesser({}, {})", .matlab = "lesser({}, {})",
                                  .fortran = "lesser({}, {})"});
    case Op::Max: return derived(2, "max", [](double a, double b) { return a > b || std::isnan(a) ? a : b; }, Op::Abs,
                                 {.python = "np.maximum({}, {})", .c = "greater({}, {})", .matlab = "greater({}, {})",
                                  .fortran = "greater({}, {})"});
    case Op::Mod: return derived(2, "mod", [](double a, double b) { return a - b * std::floor(a / b); }, Op::Floor,
                                 // np.mod(0.5, 0.1) is nearly 0.1, where this is 0.
                                 {.python = "(lambda a, b: a-b*np.floor(np.divide(a, b)))({}, {})",
                                  .c = "modulo({}, {})", .matlab = "modulo({}, {})", .fortran = "remainder({}, {})"});
    case Op::ByGroup: return {1};
    }
    // clang-format on
    return {};
}

constexpr int opCount = [] {
    int count = 0;
    while (describeOperator(static_cast<Op>(count)).arity >= 0) ++count;
    return count;
}();

inline constexpr auto operatorTable = [] {
    std::array<OperatorInfo, opCount> table;
    for (int op = 0; op < opCount; ++op) table[op] = describeOperator(static_cast<Op>(op));
    return table;
}();

[[nodiscard]] constexpr const OperatorInfo& infoOf(Op op) {
    return operatorTable[static_cast<std::size_t>(op)];
}
[[nodiscard]] constexpr bool isFunction(Op op) {
    return infoOf(op).isFunction;
}
[[nodiscard]] constexpr int arity(Op op) {
    return infoOf(op).arity;
}

/// "sin", "log10" and so on; empty for anything but a function. `log` is the natural logarithm.
[[nodiscard]] constexpr std::string_view functionName(Op op) {
    return isFunction(op) ? infoOf(op).word : std::string_view();
}
[[nodiscard]] std::optional<Op> operatorNamed(std::string_view word);
[[nodiscard]] std::optional<Op> functionNamed(std::string_view name);
/// See WordUse.
[[nodiscard]] bool isReservedFunction(std::string_view name);
/// The function whose switch allows this one: itself, or the one that it can be written in.
[[nodiscard]] constexpr Op switchOf(Op op) {
    return infoOf(op).writtenIn == Op::Constant ? op : infoOf(op).writtenIn;
}
/// Those that have a switch of their own. Each takes one argument.
[[nodiscard]] std::vector<Op> allFunctions();

/// One operator on plain numbers, by the standard library. `right` is ignored by unary operators.
[[nodiscard]] inline double applyOp(Op op, double left, double right = 0) {
    return infoOf(op).value(left, right);
}

/// Which functions a search may use: at first, all. Arithmetic and powers are always allowed.
class FunctionSet {
public:
    [[nodiscard]] bool allows(Op op) const { return (m_banned & bitOf(op)) == 0; }
    void setAllowed(Op op, bool allowed) { m_banned = allowed ? m_banned & ~bitOf(op) : m_banned | bitOf(op); }
    bool operator==(const FunctionSet&) const = default;

private:
    static_assert(opCount <= 64);
    [[nodiscard]] static std::uint64_t bitOf(Op op) { return 1ULL << static_cast<int>(switchOf(op)); }

    std::uint64_t m_banned = 0;
};

}  // namespace blockfit
