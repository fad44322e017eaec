#include "core/workbench/study.h"

#include "core/base/indices.h"
#include "core/formula/evaluator.h"

#include <algorithm>
#include <cmath>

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

Samples Study::allRows(std::span<const int> inputs) const {
    const std::vector<std::uint32_t> numbers = indicesBelow<std::uint32_t>(m_problem->samples.rows());
    Samples all = m_problem->samples.select(numbers, withOwn(inputs));
    all.append(m_problem->furtherRowsFor(withOwn(inputs)));
    return weighted(std::move(all));
}

std::vector<std::uint32_t> Study::outliersAmong(std::span<const std::uint32_t> numbers) const {
    if (m_formula.empty()) return {};
    return outlierRows(m_formula, m_noise, m_problem->samples.select(numbers, m_formula.variables()));
}

Model Study::measured(Expression formula, std::string source) const {
    constexpr std::size_t rowsLeftOutInTurn = 5000;
    Model model = measureModel(std::move(formula), m_problem->samples, *m_split, std::move(source));
    // An exact formula's noise is rounding error, which says nothing of another formula's.
    if (!m_noise.exact)
        model.noise = {.absolute = m_noise.absolute, .relative = m_noise.relative, .kind = m_noise.kind};
    // The outliers are those of the new formula only if it is about as close to the rest.
    constexpr double asClose = 1.2;
    const std::size_t outliers = outlierRows(model.expression, m_noise, m_problem->samples).size();
    if (outliers > 0 && static_cast<double>(outliers) <= asClose * static_cast<double>(m_noise.outliers)) {
        model.noise = m_noise;
        model.noise.outliers = outliers;
    }
    const Samples sample = rows(m_split->firstRows(rowsLeftOutInTurn), model.expression.variables());
    model.expected = leaveOneOutError(model.expression, sample, model.spread);
    return model;
}

}  // namespace blockfit
