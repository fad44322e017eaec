#include "core/search/factor_error.h"

#include "core/base/statistics.h"
#include "core/formula/evaluator.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace blockfit {

FactorErrors::FactorErrors(const Expression& formula, const Samples& samples, std::vector<double> weights)
    : m_formula(formula), m_samples(samples), m_weights(std::move(weights)),
      m_error(rootMeanSquareOf(missesOf(formula), m_weights)) {}

std::vector<double> FactorErrors::missesOf(const Expression& formula) const {
    std::vector<double> misses = evaluate(formula, m_samples.inputs, m_samples.rows());
    std::ranges::transform(misses, m_samples.target, misses.begin(), std::minus());
    return misses;
}

double FactorErrors::of(const Part& factor) const {
    Expression held = m_formula;
    std::vector<int> nodes = factor.nodes;
    std::ranges::sort(nodes, std::greater());
    for (const int node : nodes) {
        std::vector<double> values = evaluate(m_formula.subtree(node), m_samples.inputs, m_samples.rows());
        std::erase_if(values, [](double value) { return !std::isfinite(value); });
        if (values.empty()) return 1;
        held = held.replaced(node, Expression::number(quantile(std::move(values), 0.5)));
    }
    const double error = m_error / spreadOf(missesOf(held), m_weights);
    return error < 1 ? error : 1;
}

}  // namespace blockfit
