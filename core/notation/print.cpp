#include "core/notation/print.h"

#include "core/base/input_error.h"
#include "core/formula/parameters.h"
#include "core/units/conversion.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <numbers>

namespace blockfit {
namespace {

double roundedTo(double value, int digits) {
    if (digits <= 0 || digits >= std::numeric_limits<double>::max_digits10 || !std::isfinite(value)) return value;
    const std::string text = fmt::format("{:.{}e}", value, digits - 1);
    std::from_chars(text.data(), text.data() + text.size(), value);  // an overflow leaves the value as it was
    return value;
}

/// How many widths from 0 the place at `node` lies, in (x - c)/w or k*(x - c). Anything else gives 0.
double widthsFromZero(const Expression& expression, int node) {
    if (!expression[node].fitted || !isOrigin(expression, node)) return 0;
    const auto is = [&](int index, Op op) {
        return index >= 0 && index <= expression.root() && expression[index].op == op;
    };
    const double place = std::abs(expression[node].value);
    if (is(node + 2, Op::Constant) && is(node + 3, Op::Divide)) return place / std::abs(expression[node + 2].value);
    const int rate = is(node - 2, Op::Negate) ? node - 3 : node - 2;
    return is(rate, Op::Constant) && is(node + 2, Op::Multiply) && is(node + 3, Op::Exp)
               ? place * std::abs(expression[rate].value)
               : 0;
}

/// A parameter is one number, so it gets the most digits that any of its occurrences needs.
int furtherDigitsOf(const Expression& expression, int node) {
    double widths = widthsFromZero(expression, node);
    if (!expression[node].name.empty())
        for (const int other : occurrencesOf(expression, node))
            widths = std::max(widths, widthsFromZero(expression, other));
    constexpr double nearZero = 10;
    return std::isfinite(widths) && widths > nearZero ? static_cast<int>(std::log10(widths / nearZero)) : 0;
}

/// Writes a formula bottom-up, so that no depth of nesting can exhaust the call stack.
class InfixPrinter {
public:
    InfixPrinter(std::span<const std::string> symbols, const PrintOptions& options)
        : m_symbols(symbols), m_dialect(options.dialect), m_realOnly(options.realOnly),
          m_foldsSigns(options.foldsSigns || options.dialect != Dialect::Plain) {}

    [[nodiscard]] std::string print(const Expression& expression) const {
        std::vector<Phrase> stack;
        for (int index = 0; index <= expression.root(); ++index) {
            const Node& node = expression[index];
            if (arity(node.op) == 0) {
                stack.push_back(leaf(node, isOrigin(expression, index)));
            } else if (node.op == Op::ByGroup) {
                stack.back() = {node.name.text() +
                                (m_dialect == Dialect::Readable ? "[" + stack.back().text + "]" : "")};
            } else if (arity(node.op) == 1) {
                const std::optional<double> operand = stack.back().value;
                stack.back() = node.op == Op::Negate ? negation(std::move(stack.back())) : call(node.op, stack.back());
                if (operand) stack.back().value = applyOp(node.op, *operand);
            } else {
                Phrase right = std::move(stack.back());
                stack.pop_back();
                std::optional<double> value = stack.back().value;
                value = value && right.value ? std::optional(applyOp(node.op, *value, *right.value)) : std::nullopt;
                stack.back() = binary(node.op, std::move(stack.back()), std::move(right));
                stack.back().value = value;
            }
            if (m_dialect == Dialect::Fortran) avoidUndefinedConstant(stack.back());
        }
        return stack.empty() ? std::string() : std::move(stack.back().text);
    }

private:
    /// How tightly a phrase holds together, loosest first.
    enum Binding { Sum, Quotient, Product, Negation, NegativeNumber, Raised, Atom };
    struct Phrase {
        std::string text;
        Binding binding = Atom;
        std::optional<double> value;  ///< If it has no variable.
    };

    static const std::string& repeatable(const std::string& text) {
        constexpr std::size_t longest = 1 << 20;
        if (text.size() > longest) throw InputError("The formula nests too many roots and powers for a spreadsheet.");
        return text;
    }

    static std::string atLeast(Binding needed, Phrase phrase) {
        return phrase.binding >= needed ? std::move(phrase.text) : "(" + phrase.text + ")";
    }

    [[nodiscard]] Phrase leaf(const Node& node, bool origin) const {
        if (node.op == Op::Pi) return {pi(), Atom, std::numbers::pi};
        if (node.op == Op::Variable) {
            const auto index = static_cast<std::size_t>(node.variable);
            return {index < m_symbols.size() ? m_symbols[index] : fmt::format("x{}", index + 1)};
        }
        std::string text = origin ? placeText(node.value) : numberText(node.value);
        // Without a point, C would divide 1/2 as integers, and Python multiply its way past those that NumPy takes.
        const bool needsPoint =
            m_dialect == Dialect::C || (m_dialect == Dialect::Python && std::abs(node.value) > 1000);
        if (needsPoint && text.find_first_not_of("-0123456789") == std::string::npos) text += ".0";
        if (m_dialect == Dialect::Fortran) text = inDoublePrecision(std::move(text));
        const Binding binding = text.starts_with('-') ? negativeBinding() : Atom;
        return {std::move(text), binding, node.value};
    }

    /// A Fortran compiler refuses 1/0, where other languages go on with infinity.
    static void avoidUndefinedConstant(Phrase& phrase) {
        const double value = phrase.value.value_or(0);
        if (std::isfinite(value)) return;
        const char* kind = std::isnan(value) ? "quiet_nan" : value > 0 ? "positive_inf" : "negative_inf";
        phrase = {fmt::format("ieee_value(0d0, ieee_{})", kind), Atom, value};
    }

    static std::string inDoublePrecision(std::string number) {
        const std::size_t mark = number.find('e');
        return mark == std::string::npos ? number + "d0" : number.replace(mark, 1, "d");
    }

    /// Fortran allows no sign right after an operator.
    [[nodiscard]] Binding negativeBinding() const { return m_dialect == Dialect::Fortran ? Negation : NegativeNumber; }

    [[nodiscard]] std::string pi() const {
        switch (m_dialect) {
        case Dialect::Python: return "np.pi";
        case Dialect::C: return numberText(std::numbers::pi);  // M_PI is not standard C
        case Dialect::Excel: return "PI()";
        case Dialect::Fortran: return inDoublePrecision(numberText(std::numbers::pi));
        default: return "pi";
        }
    }

    [[nodiscard]] Phrase call(Op op, const Phrase& argument, const std::string& second = {}) const {
        const Spellings& spellings = infoOf(op).spellings;
        std::string name(functionName(op));
        std::string_view pattern;
        switch (m_dialect) {
        case Dialect::Plain:
        case Dialect::Readable: break;
        case Dialect::Python:
            pattern = spellings.python;
            name.insert(0, "np.");
            break;
        case Dialect::C: pattern = spellings.c; break;
        case Dialect::Fortran: pattern = spellings.fortran; break;
        case Dialect::Matlab:
            pattern = spellings.matlab;
            if (m_realOnly && !spellings.matlabGuard.empty() &&
                !(argument.value && !std::isnan(applyOp(op, *argument.value))))
                return {fmt::format("{}({}({}))", name, spellings.matlabGuard, argument.text)};
            break;
        case Dialect::Excel:
            pattern = spellings.excel;
            if (op == Op::Mod) {  // MOD rounds otherwise where the quotient is nearly whole
                const std::string whole = fmt::format("INT(({})/({}))", repeatable(argument.text), repeatable(second));
                return {fmt::format("({}-({})*{})", argument.text, second, whole)};
            }
            if (op == Op::Cbrt) repeatable(argument.text);
            for (char& letter : name) letter = letter >= 'a' ? static_cast<char>(letter - 'a' + 'A') : letter;
            break;
        }
        if (!pattern.empty()) return {fmt::format(fmt::runtime(pattern), argument.text, second)};
        const char* comma = second.empty() ? "" : m_dialect == Dialect::Excel ? "," : ", ";
        return {fmt::format("{}({}{}{})", name, argument.text, comma, second)};
    }

    [[nodiscard]] Phrase negation(Phrase operand) const {
        if (m_dialect == Dialect::Readable && operand.binding >= Quotient && !operand.text.starts_with('-'))
            return {"-" + operand.text, std::min(operand.binding, Negation)};
        // Excel alone reads -x^2 as (-x)^2.
        return {"-" + atLeast(m_dialect == Dialect::Excel ? Atom : Raised, std::move(operand)), Negation};
    }

    [[nodiscard]] Phrase binary(Op op, Phrase left, Phrase right) const {
        if (isFunction(op)) return call(op, left, right.text);
        if (op == Op::Add || op == Op::Subtract) return sum(op == Op::Subtract, std::move(left), std::move(right));
        // Python's own numbers raise an error, or turn complex, where NumPy's are NaN or infinite.
        if (m_realOnly && m_dialect == Dialect::Python && left.value && right.value &&
            !(std::abs(applyOp(op, *left.value, *right.value)) < 1e18))
            left = {"np.float64(" + left.text + ")"};
        if (op == Op::Power && m_realOnly && mayBeRootOfNegative(left, right))
            return realPower(std::move(left), std::move(right));
        if (op == Op::Power) return power(std::move(left), std::move(right));
        if (m_dialect == Dialect::Readable && op == Op::Multiply) return juxtaposed(std::move(left), right);
        std::string text = atLeast(Quotient, std::move(left));
        if (m_dialect == Dialect::Matlab) text += '.';
        text += op == Op::Multiply ? '*' : '/';
        text += atLeast(m_dialect == Dialect::Plain ? Negation : Raised, std::move(right));
        return {std::move(text), op == Op::Multiply ? Product : Quotient};
    }

    [[nodiscard]] Phrase sum(bool minus, Phrase left, Phrase right) const {
        std::string term = atLeast(m_dialect == Dialect::Readable && !minus ? Sum : Quotient, std::move(right));
        if (m_foldsSigns && term.starts_with('-')) {  // a + -3*b is a - 3*b to the last bit
            term.erase(0, 1);
            minus = !minus;
        }
        return {std::move(left.text) + (minus ? " - " : " + ") + term, Sum};
    }

    /// A space stands for the times sign, except before a number or after a division, where it would mislead.
    static Phrase juxtaposed(Phrase left, const Phrase& right) {
        const bool afterDivision = left.binding == Quotient;
        const bool bare = right.binding >= Quotient && !right.text.starts_with('-');
        const Binding binding = bare && right.binding == Quotient ? Quotient : Product;
        const std::string factor = bare ? right.text : "(" + right.text + ")";
        const bool beforeNumber = factor[0] >= '0' && factor[0] <= '9';
        return {atLeast(Quotient, std::move(left)) + (afterDivision || beforeNumber ? " * " : " ") + factor, binding};
    }

    [[nodiscard]] Phrase power(Phrase base, Phrase exponent) const {
        if (m_dialect == Dialect::C) return {fmt::format("pow({}, {})", base.text, exponent.text)};
        // Fortran raises a negative number only to a power of the integer type.
        constexpr double largestInteger = 1e9;
        if (m_dialect == Dialect::Fortran && exponent.value && *exponent.value == std::trunc(*exponent.value) &&
            std::abs(*exponent.value) < largestInteger)
            exponent = {fmt::format("{:.0f}", *exponent.value + 0.0), *exponent.value < 0 ? Negation : Atom};
        const char* sign = m_dialect == Dialect::Python || m_dialect == Dialect::Fortran ? "**"
                           : m_dialect == Dialect::Matlab                                ? ".^"
                                                                                         : "^";
        const Binding needed = exponent.binding == NegativeNumber ? NegativeNumber : Atom;
        return {atLeast(Atom, std::move(base)) + sign + atLeast(needed, std::move(exponent)), Raised};
    }

    static bool mayBeRootOfNegative(const Phrase& base, const Phrase& exponent) {
        return !(base.value && *base.value >= 0) && !(exponent.value && *exponent.value == std::trunc(*exponent.value));
    }

    [[nodiscard]] Phrase realPower(Phrase base, Phrase exponent) const {
        if (m_dialect == Dialect::Matlab && exponent.value)
            return power({"nonNegative(" + base.text + ")"}, std::move(exponent));
        if (m_dialect == Dialect::Matlab) return {fmt::format("realPower({}, {})", base.text, exponent.text)};
        // A spreadsheet takes (-8)^(1/3) to be -2, and so with every odd root.
        const bool mayBeOddRoot = !exponent.value || std::abs(std::remainder(1 / *exponent.value - 1, 2)) < 1e-6;
        if (m_dialect != Dialect::Excel || !mayBeOddRoot) return power(std::move(base), std::move(exponent));
        if (exponent.value)
            return power({"SQRT(" + base.text + ")"}, {"2*" + atLeast(Quotient, std::move(exponent)), Product});
        const std::string test =
            fmt::format("AND({0}<0,{1}<>INT({1}))", repeatable(base.text), repeatable(exponent.text));
        return {fmt::format("IF({},NA(),{})", test, power(std::move(base), std::move(exponent)).text)};
    }

    std::span<const std::string> m_symbols;
    Dialect m_dialect;
    bool m_realOnly;
    bool m_foldsSigns;
};

}  // namespace

std::string toText(const Expression& expression, std::span<const std::string> symbols, PrintOptions options) {
    return InfixPrinter(symbols, options).print(roundedConstants(expression, options.digits));
}

Expression roundedConstants(const Expression& expression, int digits) {
    constexpr int mostDigitsOfAnOrigin = 12;  // a longer one is a computed number, not a round one
    std::vector<Node> nodes = expression.nodes();
    for (int index = 0; index <= expression.root(); ++index) {
        Node& node = nodes[index];
        const bool round = node.value == std::trunc(node.value) || isAbsoluteZero(node.value) ||
                           (isOrigin(expression, index) && node.name.empty() &&
                            node.value == roundedTo(node.value, mostDigitsOfAnOrigin));
        const int further = node.fitted && digits > 0 ? furtherDigitsOf(expression, index) : 0;
        if (node.fitted || !round) node.value = roundedTo(node.value, digits + further);
        if (node.op != Op::ByGroup || digits == 0) continue;
        std::vector<double> values;
        for (const double value : node.byGroup.all()) values.push_back(roundedTo(value, digits));
        node.byGroup = {std::move(values), node.byGroup.fitted()};
    }
    return Expression(std::move(nodes));
}

NumberParts splitNumber(double value, int digits) {
    if (std::isnan(value)) return {"nan"};
    if (std::isinf(value)) return {value > 0 ? "inf" : "-inf"};
    value = roundedTo(value, digits);
    char buffer[32];
    char* end = std::to_chars(buffer, std::end(buffer), value, std::chars_format::scientific).ptr;
    char* mark = std::find(buffer, end, 'e');
    NumberParts parts{std::string(buffer, mark)};
    std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, parts.exponent);

    // Plain decimals from 0.0001 to 999999, and beyond while every digit before the point is significant.
    const auto significant = std::count_if(buffer, mark, [](char c) { return c >= '0' && c <= '9'; });
    if (parts.exponent < -4 || parts.exponent >= std::max<int>(6, significant)) return parts;
    return {std::string(buffer, std::to_chars(buffer, std::end(buffer), value, std::chars_format::fixed).ptr)};
}

std::string numberText(double value, int digits) {
    const NumberParts parts = splitNumber(value, digits);
    return parts.exponent == 0 ? parts.mantissa : fmt::format("{}e{}", parts.mantissa, parts.exponent);
}

std::string placeText(double value, int digits) {
    constexpr double largestInFull = 1e15;
    value = roundedTo(value, digits);
    const bool inFull = value == std::trunc(value) && std::abs(value) < largestInFull;
    return inFull ? fmt::format("{:.0f}", value) : numberText(value);
}

bool isOrigin(const Expression& expression, int node) {
    return node > 0 && node < expression.root() && expression[node].op == Op::Constant &&
           expression[node - 1].op == Op::Variable &&
           (expression[node + 1].op == Op::Subtract || expression[node + 1].op == Op::Add);
}

}  // namespace blockfit
