#include "core/units/derived_unit.h"

#include "core/formula/evaluator.h"
#include "core/units/unit.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

using MaybeUnit = std::optional<UnitPowers>;

bool areAlikeUnits(const UnitPowers& one, const UnitPowers& other) {
    return unitText(timesPowerOf(one, other, -1)).empty();
}

/// Powers of ten and the ratios of units of time.
bool looksLikeConversion(const Node& node) {
    const double size = std::max(std::abs(node.value), 1 / std::abs(node.value));
    const double decades = std::log10(size);
    return node.op == Op::Constant && size > 1 &&
           (std::abs(decades - std::round(decades)) < 1e-9 || size == 24 || size == 60 || size == 3600);
}

MaybeUnit unitAtNode(const Expression& formula, int node, const UnitPowers& left, const UnitPowers& right) {
    const Op op = formula[node].op;
    if (op == Op::Multiply || op == Op::Divide) {
        if (looksLikeConversion(formula[formula.left(node)]) || looksLikeConversion(formula[node - 1])) return {};
        return timesPowerOf(left, right, op == Op::Multiply ? 1 : -1);
    }
    if (op == Op::Power && formula.subtree(node - 1).variables().empty())
        return timesPowerOf({}, left, evaluateAt(formula.subtree(node - 1), {}));
    if (op == Op::Sqrt || op == Op::Cbrt) return timesPowerOf({}, left, op == Op::Sqrt ? 0.5 : 1.0 / 3);
    if (op == Op::Negate || op == Op::Abs) return left;
    if (op == Op::Add || op == Op::Subtract || op == Op::Min || op == Op::Max || op == Op::Mod)
        return areAlikeUnits(left, right) ? MaybeUnit(left) : std::nullopt;
    return op == Op::Step || (areAlikeUnits(left, {}) && areAlikeUnits(right, {})) ? MaybeUnit(UnitPowers())
                                                                                   : std::nullopt;
}

}  // namespace

std::string derivedUnit(const Expression& formula, std::span<const std::string> units) {
    const std::vector<int> used = formula.variables();
    const bool scaled = std::ranges::any_of(formula.nodes(), [](const Node& node) { return node.op == Op::Pi; }) ||
                        std::ranges::count(formula.nodes(), Op::Constant, &Node::op) >
                            std::ranges::count(formula.nodes(), Op::Power, &Node::op);
    if (used.empty()) return {};
    std::vector<UnitPowers> found(formula.nodes().size());
    for (int node = 0; node <= formula.root(); ++node) {
        if (formula[node].op == Op::Variable) {
            if (!dimensionOf(units[formula[node].variable])) return {};
            found[node] = powersOf(units[formula[node].variable]);
        } else if (arity(formula[node].op) > 0) {
            const MaybeUnit unit = unitAtNode(formula, node, found[formula.left(node)], found[node - 1]);
            if (!unit) return {};
            found[node] = *unit;
        }
    }
    const std::string text = unitText(found.back());
    if (used.size() == 1 && scaled) return {};
    return text.empty() ? "1" : dimensionOf(text) ? text : "";
}

}  // namespace blockfit
