#include "core/formula/simplify.h"

#include "core/formula/evaluator.h"
#include "core/formula/operands.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

bool isExactConstant(const Node& node) {
    return node.op == Op::Constant && !node.fitted;
}

bool isWholeValue(double value) {
    return std::isfinite(value) && value == std::round(value);
}

bool holdsFitted(const Expression& expression) {
    return std::ranges::any_of(expression.nodes(), &Node::fitted);
}

/// coefficient / divisor * product of base^exponent. Exponents and the divisor are exact numbers.
struct PowerProduct {
    struct Piece {
        Expression base;
        double exponent = 1;
        bool operator==(const Piece&) const = default;
    };

    double coefficient = 1;
    double divisor = 1;
    bool fitted = false;
    std::vector<Piece> pieces;

    /// Multiplies by a simplified formula, or divides.
    void include(const Expression& factor, bool divides) {
        const ProductOperands product = multiplicandsOf(factor, factor.root());
        if (product.negated) coefficient = -coefficient;
        for (const Operand operand : product.operands) {
            const Node& node = factor[operand.node];
            const bool below = operand.inverted != divides;
            const double sign = below ? -1 : 1;
            if (node.op == Op::Constant) {
                (below ? divisor : coefficient) *= node.value;
                fitted = fitted || node.fitted;
            } else if (node.op == Op::Power && isExactConstant(factor[operand.node - 1])) {
                includePiece({factor.subtree(factor.left(operand.node)), sign * factor[operand.node - 1].value});
            } else {
                includePiece({factor.subtree(operand.node), sign});
            }
        }
    }

    void includePiece(Piece piece) {
        const auto like = std::ranges::find(pieces, piece.base, &Piece::base);
        if (like == pieces.end())
            pieces.push_back(std::move(piece));
        else
            like->exponent += piece.exponent;
    }

    /// A fitted coefficient takes in every other number.
    void reduce() {
        if (fitted)
            for (Piece& piece : pieces)
                if (piece.base.variables().empty())
                    coefficient *= std::pow(evaluateAt(piece.base, {}), std::exchange(piece.exponent, 0));
        std::erase_if(pieces, [](const Piece& piece) { return piece.exponent == 0; });
        if (divisor == 0) return;
        if (fitted || isWholeValue(coefficient / divisor)) coefficient /= std::exchange(divisor, 1);
        if (divisor < 0) coefficient = -coefficient;
        divisor = std::abs(divisor);
    }

    [[nodiscard]] Expression expression() const {
        Fraction fraction;
        const bool bare = std::ranges::none_of(pieces, [](const Piece& piece) { return piece.exponent > 0; });
        const bool onlySign = !fitted && std::abs(coefficient) == 1 && !bare;
        if (!onlySign) fraction.multiply(fitted ? Expression::parameter(coefficient) : Expression::number(coefficient));
        if (divisor != 1) fraction.multiply(Expression::number(divisor), true);
        for (const Piece& piece : pieces) {
            const double power = std::abs(piece.exponent);
            fraction.multiply(power == 1 ? piece.base : pow(piece.base, Expression::number(power)), piece.exponent < 0);
        }
        return onlySign && coefficient < 0 ? -fraction.expression() : fraction.expression();
    }

    [[nodiscard]] bool isBareSum() const {
        if (pieces.size() != 1 || pieces.front().exponent != 1) return false;
        const Op op = pieces.front().base.nodes().back().op;
        return op == Op::Add || op == Op::Subtract;
    }
};

PowerProduct productOf(const Expression& simplified) {
    PowerProduct product;
    product.include(simplified, false);
    product.reduce();
    return product;
}

Expression simplifyAt(const Expression& expression, int node);

/// Multiplies out c*(a + b) where that needs no new number. `offsetAtHand` tells of a fitted constant term outside.
std::vector<PowerProduct> multipliedOut(PowerProduct term, bool offsetAtHand) {
    if (!term.isBareSum()) return {std::move(term)};
    const Expression& sum = term.pieces.front().base;
    const bool onlySign = !term.fitted && std::abs(term.coefficient) == term.divisor;
    std::vector<PowerProduct> terms;
    for (const Operand operand : termsOf(sum, sum.root())) {
        PowerProduct inner = productOf(sum.subtree(operand.node));
        if (!onlySign && !inner.fitted && !(inner.pieces.empty() && offsetAtHand)) return {std::move(term)};
        inner.coefficient *= operand.inverted ? -term.coefficient : term.coefficient;
        inner.divisor *= term.divisor;
        inner.fitted = inner.fitted || term.fitted;
        inner.reduce();
        terms.push_back(std::move(inner));
    }
    return terms;
}

void addTerm(std::vector<PowerProduct>& terms, PowerProduct term) {
    const auto like = std::ranges::find_if(
        terms, [&](const PowerProduct& other) { return std::ranges::is_permutation(other.pieces, term.pieces); });
    if (like == terms.end()) return terms.push_back(std::move(term));
    if (like->divisor == term.divisor) {
        like->coefficient += term.coefficient;
    } else {
        like->coefficient = like->coefficient * term.divisor + term.coefficient * like->divisor;
        like->divisor *= term.divisor;
    }
    like->fitted = like->fitted || term.fitted;
    like->reduce();
}

Expression simplifyArithmetic(const Expression& expression, int node) {
    std::vector<PowerProduct> written;
    for (const Operand term : termsOf(expression, node)) {
        const ProductOperands operands = multiplicandsOf(expression, term.node);
        PowerProduct product{.coefficient = term.inverted != operands.negated ? -1.0 : 1.0};
        for (const Operand operand : operands.operands)
            product.include(simplifyAt(expression, operand.node), operand.inverted);
        product.reduce();
        written.push_back(std::move(product));
    }
    const bool offsetAtHand =
        std::ranges::any_of(written, [](const PowerProduct& term) { return term.fitted && term.pieces.empty(); });
    std::vector<PowerProduct> terms;
    for (PowerProduct& product : written)
        for (PowerProduct& term : multipliedOut(std::move(product), offsetAtHand)) addTerm(terms, std::move(term));

    Expression sum;
    for (PowerProduct& term : terms) {
        if (term.coefficient == 0 && !term.fitted) continue;
        const bool subtracted = !sum.empty() && term.coefficient < 0;
        if (subtracted) term.coefficient = -term.coefficient;
        sum = sum.empty() ? term.expression()
                          : Expression::binary(subtracted ? Op::Subtract : Op::Add, std::move(sum), term.expression());
    }
    return sum.empty() ? Expression::number(0) : sum;
}

Expression foldedIfConstant(Expression expression) {
    if (hasVariables(expression, expression.root())) return expression;
    const double value = evaluateAt(expression, {});
    if (std::isfinite(value) && holdsFitted(expression)) return Expression::parameter(value);
    constexpr double largestPlainNumber = 1e6;  // 10^23 reads better than its digits
    return isWholeValue(value) && std::abs(value) <= largestPlainNumber ? Expression::number(value) : expression;
}

Expression simplifyPower(Expression base, const Expression& exponent) {
    const Node power = exponent.nodes().back();
    if (power.op != Op::Constant || !hasVariables(base, base.root()))
        return foldedIfConstant(pow(std::move(base), exponent));
    if (!power.fitted && power.value == 0) return Expression::number(1);
    if (!power.fitted && power.value == 1) return base;

    const Node& inner = base[std::max(0, base.root() - 1)];
    if (!power.fitted && isWholeValue(power.value) && base.nodes().back().op == Op::Power && isExactConstant(inner))
        return simplifyPower(base.subtree(base.left(base.root())), Expression::number(inner.value * power.value));

    // (c*x)^p is c^p * x^p, whose coefficient can join the one outside.
    PowerProduct product = productOf(base);
    const double outside = std::pow(product.coefficient, power.value);
    if (!product.fitted || product.coefficient <= 0 || !std::isnormal(outside)) return pow(std::move(base), exponent);
    product.coefficient = 1;
    product.fitted = false;
    return Expression::parameter(outside) * simplifyPower(product.expression(), exponent);
}

Expression simplifyCall(Op op, Expression operand) {
    const Op inner = operand.nodes().back().op;
    const auto innerOperand = [&] { return operand.subtree(operand.root() - 1); };
    if ((op == Op::Log && inner == Op::Exp) || (op == Op::Exp && inner == Op::Log)) return innerOperand();
    if (op == Op::Abs && (inner == Op::Abs || inner == Op::Exp || inner == Op::Sqrt)) return operand;
    if (infoOf(op).parity == Parity::Even && inner == Op::Negate) return simplifyCall(op, innerOperand());
    return foldedIfConstant(Expression::unary(op, std::move(operand)));
}

Expression simplifyAt(const Expression& expression, int node) {
    const Op op = expression[node].op;
    if (arity(op) == 0) return expression.subtree(node);
    if (isFunction(op) && arity(op) == 2)
        return foldedIfConstant(
            Expression::binary(op, simplifyAt(expression, expression.left(node)), simplifyAt(expression, node - 1)));
    if (isFunction(op)) return simplifyCall(op, simplifyAt(expression, node - 1));
    if (op != Op::Power) return simplifyArithmetic(expression, node);
    return simplifyPower(simplifyAt(expression, expression.left(node)), simplifyAt(expression, node - 1));
}

}  // namespace

Expression simplify(const Expression& expression) {
    if (expression.empty()) return expression;
    if (hasNamedParameters(expression)) {
        const std::vector<int> used = expression.variables();
        const SymbolicFormula symbolic = withNamesAsVariables(expression, used.empty() ? 0 : used.back() + 1);
        return symbolic.restored(simplify(symbolic.expression));
    }
    Expression simpler = simplifyAt(expression, expression.root());
    const bool overflowed =
        std::ranges::any_of(simpler.nodes(), [](const Node& node) { return !std::isfinite(node.value); });
    return overflowed ? expression : simpler;
}

}  // namespace blockfit
