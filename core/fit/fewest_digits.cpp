#include "core/fit/fewest_digits.h"

#include "core/form/round_numbers.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace blockfit {
namespace {

constexpr int allDigitsOfADouble = std::numeric_limits<double>::max_digits10;

Expression withConstantAt(const Expression& formula, const Parameter& constant, double value, bool fitted) {
    std::vector<Node> nodes = formula.nodes();
    for (const int node : constant.nodes) {
        nodes[node].value = value;
        nodes[node].fitted = fitted;
    }
    return Expression(std::move(nodes));
}

std::vector<Parameter> mostSensitiveFirst(const Expression& formula, const ErrorOfFormula& errorOf) {
    constexpr double nudge = 1.01;
    std::vector<std::pair<double, Parameter>> found;
    for (const Parameter& constant : parametersOf(formula))
        if (constant.fitted)
            found.emplace_back(errorOf(withConstantAt(formula, constant, nudge * constant.value, true)), constant);
    std::ranges::stable_sort(found, std::greater(), [](const auto& each) { return each.first; });
    std::vector<Parameter> constants;
    constants.reserve(found.size());
    for (auto& each : found) constants.push_back(std::move(each.second));
    return constants;
}

/// A constant that was rounded to 1 need not be written as a factor or a power.
Expression withoutIdleOnes(Expression formula) {
    const auto isOne = [&](int node) {
        return formula[node].fitted && formula[node].name.empty() && formula[node].value == 1;
    };
    for (int node = 0; node <= formula.root(); ++node) {
        const Op op = formula[node].op;
        const bool onLeft = op == Op::Multiply && isOne(formula.left(node));
        if (!onLeft && !((op == Op::Multiply || op == Op::Power) && isOne(formula.right(node)))) continue;
        formula = formula.replaced(node, formula.subtree(onLeft ? formula.right(node) : formula.left(node)));
        node -= 2;
    }
    return formula;
}

}  // namespace

Expression withFewestDigits(const Expression& formula, double allowed, const ErrorOfFormula& errorOf,
                            const std::function<Expression(const Expression&)>& refit) {
    const std::vector<Parameter> constants = mostSensitiveFirst(formula, errorOf);
    Expression rounded = formula;  // in which a rounded constant is held
    const auto shorten = [&](const Parameter& constant, double limit, bool refits) {
        const double value = rounded[constant.nodes.front()].value;
        double refused = 0;
        for (int digits = 1; digits <= allDigitsOfADouble; ++digits) {
            const double shorter = roundedToDigits(value, digits);
            if (shorter == std::exchange(refused, shorter) && shorter != value) continue;
            Expression trial = withConstantAt(rounded, constant, shorter, false);
            if (shorter != value && !(errorOf(trial) <= limit) && !(refits && errorOf(trial = refit(trial)) <= limit))
                continue;
            rounded = std::move(trial);
            return;
        }
    };
    for (auto left = static_cast<double>(constants.size()); const Parameter& constant : constants) {
        const double present = std::min(errorOf(rounded), allowed);
        shorten(constant, present + (allowed - present) / left, refit && left > 1);
        --left;
    }
    for (const Parameter& constant : constants) shorten(constant, allowed, false);
    for (const Parameter& constant : constants)
        rounded = withConstantAt(rounded, constant, rounded[constant.nodes.front()].value, true);
    return withoutIdleOnes(std::move(rounded));
}

}  // namespace blockfit
