#include "core/form/convert.h"

#include "core/form/round_numbers.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

/// The two sides of a fraction bar. An empty side stands for 1.
struct BarSides {
    Expression above;
    Expression below;

    void multiply(const Expression& part, bool divides) {
        Expression& side = divides ? below : above;
        side = side.empty() ? Expression(part) : std::move(side) * part;
    }

    [[nodiscard]] Expression whole() const {
        const Expression numerator = above.empty() ? Expression::number(1) : above;
        return below.empty() ? numerator : numerator / below;
    }
};

BarSides writeMagnitude(Number number, bool standsAlone) {
    BarSides fraction;
    const double magnitude = std::abs(number.value);
    if (!number.free && magnitude == 1) return fraction;
    const std::optional<Ratio> ratio = number.free ? std::nullopt : ratioOf(magnitude);
    const std::optional<int> digits = number.free ? std::nullopt : shortDigitsOf(magnitude);
    const bool halves =
        ratio && !standsAlone && ratio->numerator == 1 && (ratio->denominator == 2 || ratio->denominator == 4);
    if (ratio && (!digits || halves)) {
        if (ratio->numerator != 1) fraction.multiply(Expression::number(ratio->numerator), false);
        if (ratio->denominator != 1) fraction.multiply(Expression::number(ratio->denominator), true);
        const bool squared = std::abs(ratio->piPower) == 2;
        if (ratio->piPower != 0)
            fraction.multiply(squared ? pow(Expression::pi(), Expression::number(2)) : Expression::pi(),
                              ratio->piPower < 0);
    } else {
        fraction.above =
            digits ? Expression::number(roundedToDigits(magnitude, *digits)) : Expression::parameter(magnitude);
    }
    return fraction;
}

Expression writePower(Expression base, Number power) {
    const double magnitude = std::abs(power.value);
    if (!power.free && magnitude == 1) return base;
    if (!power.free && magnitude == 0.5) return Expression::unary(Op::Sqrt, std::move(base));
    if (!power.free && !isInteger(magnitude) && isInteger(2 * magnitude))
        return pow(std::move(base), Expression::number(2 * magnitude) / Expression::number(2));
    return pow(std::move(base), writeMagnitude(power, true).whole());
}

/// exp(a*x + b*y) is two factors, as the block structure has it; terms that share a variable stay together.
std::vector<Form> separateExponent(const Form& exponent) {
    std::size_t apart = 0;
    std::vector<Form> parts;
    for (const Term& term : exponent) {
        parts.push_back({term});
        apart += variablesOf(parts.back()).size();
    }
    const bool separable = apart == variablesOf(exponent).size() && !exponent.front().isConstant();
    return separable ? parts : std::vector<Form>{exponent};
}

Expression writeSum(Form form, bool constantLast);

void writeFactor(const Factor& factor, BarSides& fraction) {
    const bool divides = factor.power.value < 0;
    if (factor.isVariable())
        return fraction.multiply(writePower(Expression::variable(factor.variable), factor.power), divides);
    for (const Form& argument :
         factor.op == Op::Exp ? separateExponent(factor.argument) : std::vector<Form>{factor.argument}) {
        Expression base = writeSum(argument, factor.isSinusoid());
        if (!factor.isBracket()) base = Expression::unary(factor.op, std::move(base));
        fraction.multiply(writePower(std::move(base), factor.power), divides);
    }
}

Expression writeTerm(const Term& term, bool negated) {
    BarSides fraction = writeMagnitude(term.coefficient, term.isConstant());
    for (const Factor& factor : term.factors) writeFactor(factor, fraction);
    if (!negated) return fraction.whole();
    // The sign goes on the first thing above the bar: -3*x, not -(3*x).
    if (fraction.above.empty()) fraction.above = Expression::number(1);
    int first = fraction.above.root();
    while (fraction.above[first].op == Op::Multiply) first = fraction.above.left(first);
    Node node = fraction.above[first];
    node.value = -node.value;
    fraction.above =
        fraction.above.replaced(first, node.op == Op::Constant ? Expression({node}) : -fraction.above.subtree(first));
    return fraction.whole();
}

/// -a*(b - c) reads better as a*(c - b).
void absorbMinusSign(Term& term) {
    for (Factor& factor : term.factors) {
        const bool odd = !factor.power.free && std::abs(std::fmod(factor.power.value, 2)) == 1;
        const auto isNegative = [](const Term& each) { return each.coefficient.value < 0; };
        if (!isNegative(term) || !factor.isBracket() || !odd || std::ranges::none_of(factor.argument, isNegative))
            continue;
        factor.argument = std::move(factor.argument) * fixedAt(-1);
        term.coefficient.value = -term.coefficient.value;
    }
}

Expression writeSum(Form form, bool constantLast) {
    if (form.empty()) return Expression::number(0);
    std::vector<const Term*> terms;
    for (Term& term : form) {
        absorbMinusSign(term);
        terms.push_back(&term);
    }
    // 1 + u and 1 - u, but x + 2.5 and u - 1.
    const bool linear = form.size() > 1 && form[1].factors.size() == 1 && form[1].factors[0].isVariable() &&
                        form[1].factors[0].power.is(1) && form[1].coefficient.is(1) && !form[0].coefficient.is(1);
    if (form[0].isConstant() && (constantLast || linear || form[0].coefficient.value < 0))
        std::rotate(terms.begin(), terms.begin() + 1, terms.end());
    const auto leading = std::ranges::find_if(terms, [](const Term* term) { return term->coefficient.value > 0; });
    if (leading != terms.end()) std::rotate(terms.begin(), leading, leading + 1);

    Expression total = writeTerm(*terms[0], terms[0]->coefficient.value < 0);
    for (std::size_t i = 1; i < terms.size(); ++i)
        total = Expression::binary(terms[i]->coefficient.value < 0 ? Op::Subtract : Op::Add, std::move(total),
                                   writeTerm(*terms[i], false));
    return total;
}

Form functionOf(Op op, Form argument, Number power = {}, double coefficient = 1) {
    return {termOf(functionFactor(op, std::move(argument), power), fixedAt(coefficient))};
}

std::optional<Number> constantValue(const Form& sum) {
    if (!std::ranges::all_of(sum, &Term::isConstant)) return std::nullopt;
    Number total = fixedAt(0);
    for (const Term& term : sum) total = total + term.coefficient;
    return total;
}

Form readNode(const Expression& expression, int index) {
    const Node& node = expression[index];
    if (node.op == Op::Constant) return {constantTerm({node.value, node.fitted})};
    if (node.op == Op::ByGroup) return {constantTerm({node.value, node.byGroup.fitted()})};
    if (node.op == Op::Pi) return {constantTerm(fixedAt(std::numbers::pi))};
    if (node.op == Op::Variable) return {termOf(variableFactor(node.variable), fixedAt(1))};
    Form left = readNode(expression, expression.left(index));
    Form right = arity(node.op) == 2 ? readNode(expression, expression.right(index)) : Form();
    const std::optional<Number> leftValue = constantValue(left);
    const std::optional<Number> rightValue = constantValue(right);
    if (leftValue && rightValue)
        return {
            constantTerm({applyOp(node.op, leftValue->value, rightValue->value), leftValue->free || rightValue->free})};
    switch (node.op) {
    case Op::Subtract: right = std::move(right) * fixedAt(-1); [[fallthrough]];
    case Op::Add: left.insert(left.end(), right.begin(), right.end()); return left;
    case Op::Multiply: return {asTerm(std::move(left)) * asTerm(std::move(right))};
    case Op::Divide: return {asTerm(std::move(left)) * raised(asTerm(std::move(right)), fixedAt(-1))};
    case Op::Power:
        if (rightValue) return functionOf(Factor::bracket, std::move(left), *rightValue);
        return functionOf(Op::Exp, {asTerm(std::move(right)) * functionFactor(Op::Log, std::move(left))});
    case Op::Min:
    case Op::Max: {
        Form difference = left;
        for (const Term& term : right* fixedAt(-1)) difference.push_back(term);
        left.insert(left.end(), right.begin(), right.end());
        return (std::move(left) + functionOf(Op::Abs, std::move(difference), {}, node.op == Op::Min ? -1 : 1).front()) *
               fixedAt(0.5);
    }
    case Op::Mod: {
        const Term divisor = asTerm(std::move(right));
        const Form whole = functionOf(Op::Floor, {asTerm(left) * raised(divisor, fixedAt(-1))}, {}, -1);
        return std::move(left) + divisor * whole.front();
    }
    case Op::Negate: return std::move(left) * fixedAt(-1);
    case Op::Sqrt: return functionOf(Factor::bracket, std::move(left), fixedAt(0.5));
    default: return functionOf(node.op, std::move(left));
    }
}

}  // namespace

Expression toExpression(const Form& form) {
    return writeSum(form, false);
}

Form toForm(const Expression& expression) {
    return readNode(expression, expression.root());
}

}  // namespace blockfit
