#include "core/score/gate.h"

#include "core/form/convert.h"
#include "core/form/small_numbers.h"
#include "core/formula/parameters.h"

#include "core/formula/thresholds.h"
#include <fmt/format.h>
#include <numbers>

namespace blockfit {
namespace {

/// The work of ranking grows with the square of a formula's length, and its recursion with the length.
constexpr std::size_t mostRankedNodes = 4000;

/// A sine is a cosine a quarter turn on.
void turnIntoOtherSinusoid(Factor& sinusoid) {
    const double quarter = (sinusoid.op == Op::Cos ? 1 : -1) * std::numbers::pi / 2;
    sinusoid.op = sinusoid.op == Op::Cos ? Op::Sin : Op::Cos;
    if (!sinusoid.argument.front().isConstant())
        sinusoid.argument.insert(sinusoid.argument.begin(), constantTerm(fixedAt(0)));
    sinusoid.argument.front().coefficient.value += quarter;
}

Expression withRootsAsPowers(const Expression& formula) {
    std::vector<Node> nodes;
    for (const Node& node : formula.nodes()) {
        if (node.op == Op::Sqrt) nodes.push_back({.value = 0.5});
        nodes.push_back(node.op == Op::Sqrt ? Node{.op = Op::Power} : node);
    }
    return Expression(std::move(nodes));
}

}  // namespace

std::optional<Expression> Gate::written(Form form) const {
    forEachTerm(form, [this](Term& term) {
        for (Factor& factor : term.factors)
            if (factor.isSinusoid() && !m_functions.allows(factor.op)) turnIntoOtherSinusoid(factor);
    });
    Expression formula = toExpression(form);
    if (!m_functions.allows(Op::Sqrt)) formula = withRootsAsPowers(formula);
    return admits(formula) ? std::optional(std::move(formula)) : std::nullopt;
}

std::optional<Expression> Gate::writtenAsApproximation(Form form) const {
    const std::optional<Expression> formula = written(withSmallDivisors(std::move(form)));
    return formula ? std::optional(withRootsAsPowers(*formula)) : std::nullopt;
}

bool Gate::admits(const Expression& formula) const {
    // The choice of functions binds the search. A formula with named parameters is the user's own.
    return refusalOf(formula).empty() && (formula.usesOnly(m_functions) || hasNamedParameters(formula));
}

std::string Gate::refusalOf(const Expression& formula) {
    if (lengthWrittenOut(formula) <= mostRankedNodes) return {};
    return fmt::format("A formula of more than {} numbers, inputs and operators is too long to rank or to steer.",
                       mostRankedNodes);
}

}  // namespace blockfit
