#include "core/form/simplify.h"

#include "core/form/normalize.h"
#include "core/formula/evaluator.h"
#include "core/formula/operands.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

bool isWholeValue(double value) {
    constexpr double largestPlainNumber = 1e6;  // 10^23 reads better than its digits
    return isInteger(value) && std::abs(value) <= largestPlainNumber;
}

Expression constantOf(Number number) {
    return number.free ? Expression::parameter(number.value) : Expression::number(number.value);
}

/// Takes a formula to a form and back. Each variable of the form is an atom: a part that arithmetic leaves as it is
/// written, such as a named parameter, a call of any function, x^y, or an exact divisor.
class AtomForm {
public:
    [[nodiscard]] Expression simplified(const Expression& formula, int node) {
        return written(collected(formula, node));
    }

private:
    Form collected(const Expression& formula, int node) {
        Form form = read(formula, node);
        collect(form, Positivity(m_atoms.size()));
        forEachTerm(form, [this](Term& term) { absorbConstants(term); });
        collect(form, Positivity(m_atoms.size()));
        return form;
    }

    Form read(const Expression& formula, int node) {
        const Node& root = formula[node];
        if (root.op == Op::Constant) return {constantTerm({root.value, root.fitted})};
        if (arity(root.op) == 0) return {atom(formula.subtree(node))};
        if (root.op == Op::Power) return {readPower(formula, node)};
        if (isFunction(root.op)) return readCall(formula, node);
        Form sum;
        for (const Operand term : termsOf(formula, node)) {
            const ProductOperands product = multiplicandsOf(formula, term.node);
            Term made = constantTerm(fixedAt(term.inverted != product.negated ? -1 : 1));
            for (const Operand operand : product.operands) made = std::move(made) * readOperand(formula, operand);
            sum.push_back(std::move(made));
        }
        return sum;
    }

    Term readOperand(const Expression& formula, Operand operand) {
        Term term = asTerm(read(formula, operand.node));
        if (!operand.inverted) return term;
        if (!term.isConstant() || term.coefficient.free) return raised(std::move(term), fixedAt(-1));
        const double divisor = term.coefficient.value;
        return atom(Expression::number(std::abs(divisor)), fixedAt(-1)) *
               constantTerm(fixedAt(std::copysign(1.0, divisor)));
    }

    Term readPower(const Expression& formula, int node) {
        Form base = collected(formula, formula.left(node));
        const Expression exponent = simplified(formula, formula.right(node));
        const Expression whole = written(base);
        if (exponent.nodes().back().op != Op::Constant || whole.variables().empty())
            return folded(pow(whole, exponent));
        const Number power{exponent[0].value, exponent[0].fitted};
        // A fitted coefficient may leave the bracket, to join the one outside. (2 x y)^3 stays whole.
        const Term& first = base.front();
        const bool stays = base.size() == 1 && !first.coefficient.free && !power.is(1) &&
                           (first.factors.size() > 1 || !first.coefficient.is(1));
        return stays ? atom(whole, power) : termOf(bracketFactor(std::move(base), power), fixedAt(1));
    }

    Form readCall(const Expression& formula, int node) {
        const Op op = formula[node].op;
        Expression first = simplified(formula, formula.left(node));
        if (arity(op) == 2) return {folded(Expression::binary(op, std::move(first), simplified(formula, node - 1)))};
        const Op inner = first.nodes().back().op;
        if ((op == Op::Log && inner == Op::Exp) || (op == Op::Exp && inner == Op::Log))
            return read(first, first.root() - 1);
        if (infoOf(op).parity == Parity::Even && inner == Op::Negate) first = first.subtree(first.root() - 1);
        return {folded(Expression::unary(op, std::move(first)))};
    }

    /// A part without inputs becomes a number if it is fitted or whole.
    Term folded(Expression part) {
        if (!part.variables().empty()) return atom(std::move(part));
        const Number value{evaluateAt(part, {}), !part.fittedValues().empty()};
        return value.free || isWholeValue(value.value) ? constantTerm(value) : atom(std::move(part));
    }

    Term atom(Expression part, Number power = {}) {
        const auto index = static_cast<int>(std::ranges::find(m_atoms, part) - m_atoms.begin());
        if (index == std::ssize(m_atoms)) m_atoms.push_back(std::move(part));
        return termOf(variableFactor(index, power), fixedAt(1));
    }

    /// A fitted coefficient takes in every constant atom, and an exact one a divisor that leaves it whole.
    void absorbConstants(Term& term) const {
        for (Factor& factor : term.factors) {
            if (!factor.isVariable() || !m_atoms[factor.variable].variables().empty()) continue;
            const double value = evaluateAt(m_atoms[factor.variable], {});
            const double product = term.coefficient.value / std::pow(value, -factor.power.value);
            if (!term.coefficient.free && (factor.power.free || !isWholeValue(product))) continue;
            term.coefficient.value = product;
            factor.power = fixedAt(0);
        }
    }

    [[nodiscard]] Expression written(const Term& term, Number coefficient) const {
        const auto divides = [](const Factor& factor) { return !factor.power.free && factor.power.value < 0; };
        const bool onlySign = (coefficient.is(1) || coefficient.is(-1)) && !std::ranges::all_of(term.factors, divides);
        Fraction fraction;
        if (!onlySign) fraction.multiply(constantOf(coefficient));
        for (const Factor& factor : term.factors) {
            const Expression base = factor.isVariable() ? m_atoms[factor.variable] : written(factor.argument);
            const Number power = factor.power * fixedAt(divides(factor) ? -1 : 1);
            fraction.multiply(power.is(1) ? base : pow(base, constantOf(power)), divides(factor));
        }
        return onlySign && coefficient.is(-1) ? -fraction.expression() : fraction.expression();
    }

    [[nodiscard]] Expression written(const Form& sum) const {
        Expression total = sum.empty() ? Expression::number(0) : written(sum[0], sum[0].coefficient);
        for (std::size_t t = 1; t < sum.size(); ++t) {
            const Number coefficient = sum[t].coefficient;
            total = Expression::binary(coefficient.value < 0 ? Op::Subtract : Op::Add, std::move(total),
                                       written(sum[t], {std::abs(coefficient.value), coefficient.free}));
        }
        return total;
    }

    std::vector<Expression> m_atoms;
};

}  // namespace

Expression simplify(const Expression& expression) {
    if (expression.empty()) return expression;
    const std::vector<int> used = expression.variables();
    const SymbolicFormula symbolic = withNamesAsVariables(expression, used.empty() ? 0 : used.back() + 1);
    const Expression simpler = AtomForm().simplified(symbolic.expression, symbolic.expression.root());
    const bool overflowed =
        std::ranges::any_of(simpler.nodes(), [](const Node& node) { return !std::isfinite(node.value); });
    return overflowed || simpler.size() > symbolic.expression.size() ? expression : symbolic.restored(simpler);
}

}  // namespace blockfit
