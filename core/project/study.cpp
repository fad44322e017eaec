#include "core/project/study.h"

#include "core/base/indices.h"
#include "core/fit/minimax.h"
#include "core/formula/evaluator.h"
#include "core/formula/groups.h"
#include "core/score/tolerance_goal.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {

Study::Study(std::shared_ptr<const Problem> problem, std::shared_ptr<const RowSplit> split, const Model& model)
    : m_problem(std::move(problem)), m_split(std::move(split)), m_formula(model.expression), m_noise(model.noise),
      m_testedOnHeldOut(model.expected.basis == ErrorBasis::HeldOut) {}

Samples Study::sample(std::size_t limit) const {
    const std::vector<int> inputs = indicesBelow(m_problem->samples.inputs.size());
    return rows(m_split->firstRows(limit), inputs);
}

Samples Study::rows(std::span<const std::uint32_t> numbers, std::span<const int> inputs) const {
    return weighted(m_problem->samples.select(numbers, withOwn(inputs)));
}

std::vector<int> Study::withOwn(std::span<const int> inputs) const {
    std::vector<int> needed;
    std::ranges::set_union(inputs, m_formula.variables(), std::back_inserter(needed));
    return needed;
}

Samples Study::weighted(Samples part) const {
    if (!m_formula.empty()) part.weights = fittingWeights(m_noise, part, evaluate(m_formula, part.inputs, part.rows()));
    return part;
}

NoiseEstimate Study::generalNoise() const {
    if (m_noise.exact) return {};
    NoiseEstimate noise = m_noise;
    noise.outliers = 0;
    noise.outlierLimit = HUGE_VAL;
    return noise;
}

Fit Study::fitted(const Expression& formula, const FitOptions& options) const {
    Samples all = m_problem->allRowsFor(withOwn(formula.variables()));
    const NoiseEstimate noise = generalNoise();
    const std::vector<double> weights =
        m_formula.empty() ? all.weights : fittingWeights(m_noise, all, evaluate(m_formula, all.inputs, all.rows()));
    FitOptions weighing = options;
    weighing.weights = weights;
    Fit start = fitLeastSquares(formula, all, weighing);
    start.noise = noise;
    if (m_problem->knowledge.tolerance && start.isDefined()) {
        const ToleranceGoal goal(*m_problem);
        Budget unlimited;
        start.expression = minimaxFitted(start.expression, goal.weighted(m_problem->samples), goal.required, unlimited);
        return start;
    }
    if (m_noise.exact || !start.isDefined()) return start;
    if (std::ranges::count(weights, 0.0) > 0) {
        all.weights.resize(all.rows(), 1.0);
        for (std::size_t row = 0; row < weights.size(); ++row) all.weights[row] *= weights[row] == 0 ? 0 : 1;
    }
    Fit best = maximizeLikelihood(start.expression, noise, all, options);
    return best.isDefined() ? std::move(best) : std::move(start);
}

std::vector<std::uint32_t> Study::outliersAmong(std::span<const std::uint32_t> numbers) const {
    if (m_formula.empty()) return {};
    return outlierRows(m_formula, m_noise, m_problem->samples.select(numbers, m_formula.variables()));
}

Model Study::measured(Expression formula, Source source, const NoiseEstimate* fitted) const {
    constexpr std::size_t rowsLeftOutInTurn = 5000;
    Model model = measureModel(std::move(formula), m_problem->samples, *m_split, std::move(source), m_noise.ceiling);
    model.noise = fitted != nullptr ? *fitted : generalNoise();
    if (m_problem->knowledge.tolerance) return model;  // whose rows have no noise to predict
    // The outliers are those of the new formula only if it is about as close to the rest.
    constexpr double asClose = 1.2;
    const std::size_t outliers = outlierRows(model.expression, m_noise, m_problem->samples).size();
    if (outliers > 0 && static_cast<double>(outliers) <= asClose * static_cast<double>(m_noise.outliers)) {
        const std::vector<Population> populations = std::exchange(model.noise, m_noise).populations;
        model.noise.populations = populations;
        model.noise.outliers = outliers;
    }
    // A sample would leave some group with too few rows.
    const Samples& all = m_problem->samples;
    model.expected =
        hasGroupParameters(model.expression) || all.rows() <= rowsLeftOutInTurn
            ? leaveOneOutError(model, all)
            : leaveOneOutError(model, all.select(m_split->firstRows(rowsLeftOutInTurn), model.expression.variables()));
    return model;
}

}  // namespace blockfit
