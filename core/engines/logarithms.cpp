#include "core/engines/logarithms.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

Rows inLogarithms(const Rows& rows) {
    constexpr double nearZero = 0.02;
    constexpr double noWeight = 1e-30;
    const double small = nearZero * magnitudeQuantile(rows.target, 0.5);
    const bool oneSign = std::ranges::min(rows.target) >= 0 || std::ranges::max(rows.target) <= 0;
    std::vector<double> logs(rows.count());
    std::vector<double> weights(rows.count(), noWeight);
    for (std::size_t i = 0; i < rows.count(); ++i) {
        const double size = std::abs(rows.target[i]);
        if (!std::isnormal(size)) continue;
        logs[i] = std::log(size);
        weights[i] = oneSign ? 1 : size / (size + small);
    }
    return rows.with(std::move(logs), std::move(weights));
}

Term logOfSize(Form sum, Number multiple) {
    return termOf(functionFactor(Op::Log, {termOf(functionFactor(Op::Abs, std::move(sum)), fixedAt(1))}), multiple);
}

std::optional<Term> logOfInput(int input, const Rows& rows) {
    if (rows.positive()[input]) return termOf(functionFactor(Op::Log, {plainVariable(input)}));
    if (std::ranges::count(rows.inputs->plain[input], 0.0) > 0) return std::nullopt;
    return logOfSize({plainVariable(input)});
}

Form exponentiated(const Form& logForm) {
    Term product = constantTerm(freeAt(1));
    for (const Term& term : logForm) {
        if (term.isConstant()) continue;
        const Factor& factor = term.factors.front();
        const double weight = term.coefficient.value;
        if (term.factors.size() > 1 || !factor.power.is(1) || factor.op != Op::Log) {
            product.factors.push_back(functionFactor(Op::Exp, {term * constantTerm(freeAt(1))}));
            continue;
        }
        const std::vector<Factor>& inner = factor.argument.back().factors;
        const bool ofSize = factor.argument.size() == 1 && inner.size() == 1 && inner[0].op == Op::Abs;
        product.factors.push_back(ofSize ? bracketFactor(inner[0].argument, fixedAt(std::round(weight)))
                                         : bracketFactor(factor.argument, freeAt(weight)));
    }
    return {product};
}

}  // namespace blockfit
