#include "core/form/small_numbers.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

constexpr int largestSmallProduct = 20;
constexpr int largestSmallDenominator = 4;

/// Ascending.
std::vector<double> listOfSmallNumbers(bool withDivisors) {
    std::vector<double> numbers;
    for (int below = 1; below <= (withDivisors ? largestSmallProduct : largestSmallDenominator); ++below)
        for (int above = 1; above * below <= largestSmallProduct; ++above)
            if (std::gcd(above, below) == 1 && (above == 1 || below <= largestSmallDenominator))
                numbers.push_back(static_cast<double>(above) / below);
    std::ranges::sort(numbers);
    return numbers;
}

const std::vector<double>& smallNumbers(bool withDivisors) {
    static const std::vector<double> plain = listOfSmallNumbers(false);
    static const std::vector<double> all = listOfSmallNumbers(true);
    return withDivisors ? all : plain;
}

bool isSmallNumber(double value, bool mayBeDivisor) {
    constexpr double rounding = 1e-14;
    const std::vector<double>& numbers = smallNumbers(mayBeDivisor);
    const auto next = std::ranges::lower_bound(numbers, std::abs(value) * (1 - rounding));
    return value == 0 || (next != numbers.end() && *next <= std::abs(value) * (1 + rounding));
}

}  // namespace

std::vector<double> smallNumbersBeside(double value, bool mayBeDivisor) {
    const std::vector<double>& numbers = smallNumbers(mayBeDivisor);
    const auto above = std::ranges::lower_bound(numbers, std::abs(value));
    std::vector<double> beside;
    if (above != numbers.begin()) beside.push_back(std::copysign(*std::prev(above), value));
    if (above != numbers.end()) beside.push_back(std::copysign(*above, value));
    return beside;
}

int writtenNumbersOf(const Form& form) {
    int count = 0;
    const auto add = [&count](Number number) { count += !number.free && std::abs(number.value) != 1 ? 1 : 0; };
    forEachTerm(form, [&](const Term& term) {
        add(term.coefficient);
        for (const Factor& factor : term.factors) add(factor.power);
    });
    return count;
}

Form withLongNumbersFree(Form form) {
    forEachTerm(form, [](Term& term) {
        term.coefficient.free = term.coefficient.free || !isSmallNumber(term.coefficient.value, !term.isConstant());
        for (Factor& factor : term.factors)
            factor.power.free = factor.power.free || !isSmallNumber(factor.power.value, false);
    });
    return form;
}

Expression withLongNumbersFree(const Expression& formula) {
    std::vector<Node> nodes = formula.nodes();
    for (Node& node : nodes)
        node.fitted = node.fitted || (node.op == Op::Constant && !isSmallNumber(node.value, false));
    return Expression(std::move(nodes));
}

Form withSmallDivisors(Form form) {
    forEachTerm(form, [](Term& term) {
        const double value = term.coefficient.value;
        if (term.coefficient.free || term.isConstant() || isSmallNumber(value, false) || !isSmallNumber(value, true))
            return;
        const Term divisor = constantTerm(fixedAt(std::round(1 / std::abs(value))));
        term.factors.insert(term.factors.begin(), bracketFactor({divisor}, fixedAt(-1)));
        term.coefficient.value = std::copysign(1.0, value);
    });
    return form;
}

}  // namespace blockfit
