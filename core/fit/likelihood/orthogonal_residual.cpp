#include "core/fit/likelihood/orthogonal_residual.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

std::vector<int> uncertainInputsOf(const Expression& formula, const Samples& samples) {
    if (samples.inputErrors.empty()) return {};
    std::vector<int> inputs = formula.variables();
    std::erase_if(inputs, [&](int input) { return !samples.hasInputErrors(input); });
    return inputs;
}

OrthogonalResidual::OrthogonalResidual(const FormulaUnknowns& formula, const Samples& samples,
                                       std::span<const double> target, std::span<const double> weights)
    : m_samples(samples), m_target(target), m_weights(weights), m_used(formula.formula().variables()),
      m_uncertain(uncertainInputsOf(formula.formula(), samples)), m_shifted(samples.inputs.size()),
      m_formula(formula, m_shifted, m_uncertain) {}

// Gauss-Newton on each row's shifts, with a step that is halved where it fails.
bool OrthogonalResidual::improve(std::size_t first, std::span<double> values) {
    constexpr double settledStep = 1e-9;
    constexpr double rounding = 1e-12;
    const std::size_t columns = unknowns().columns();
    const auto trialShift = [&](std::size_t k, std::size_t i) {
        return m_shifts[k][i] + m_feet[i].stepShare * m_steps[k][i];
    };
    const auto errorBar = [&](std::size_t k, std::size_t i) {
        return m_samples.inputErrors[m_uncertain[k]][first + i];
    };
    for (std::size_t k = 0; k < m_uncertain.size(); ++k)
        for (std::size_t i = 0; i < values.size(); ++i)
            m_shifted[m_uncertain[k]][i] =
                m_samples.inputs[m_uncertain[k]][first + i] + errorBar(k, i) * trialShift(k, i);
    m_formula.predict(0, values, &m_trialSlopes);

    bool moving = false;
    for (std::size_t i = 0; i < values.size(); ++i) {
        Foot& foot = m_feet[i];
        const double weight = m_weights[first + i];
        const auto slope = [&](std::size_t k) {
            const double scaled = m_trialSlopes[columns + k][i] * errorBar(k, i) * weight;
            return std::isfinite(scaled) ? scaled : 0;
        };
        Foot trial{.miss = (m_target[first + i] - values[i]) * weight, .stepShare = foot.stepShare};
        trial.squaredDistance = trial.miss * trial.miss;
        for (std::size_t k = 0; k < m_uncertain.size(); ++k) {
            trial.squaredDistance += trialShift(k, i) * trialShift(k, i);
            trial.miss += slope(k) * trialShift(k, i);
            trial.variance += slope(k) * slope(k);
        }
        if (trial.squaredDistance <= foot.squaredDistance * (1 + rounding)) {
            for (std::size_t k = 0; k < m_uncertain.size(); ++k) {
                m_shifts[k][i] = trialShift(k, i);
                const double step = slope(k) * trial.miss / trial.variance - m_shifts[k][i];
                if (step * m_steps[k][i] < -m_steps[k][i] * m_steps[k][i] / 2) trial.stepShare /= 2;  // it overshoots
                m_steps[k][i] = step;
            }
            foot = trial;
            for (std::size_t column = 0; column < columns; ++column) m_footSlopes[column][i] = m_trialSlopes[column][i];
        } else {
            foot.stepShare /= 4;
        }
        for (std::size_t k = 0; k < m_uncertain.size(); ++k)
            moving = moving || std::abs(foot.stepShare * m_steps[k][i]) > settledStep;
    }
    return moving;
}

void OrthogonalResidual::predict(std::size_t first, std::span<double> predicted, ArrayPool* slopes) {
    constexpr int mostSteps = 60;
    const std::size_t rows = predicted.size();
    const std::size_t columns = unknowns().columns();
    for (const int input : m_used)
        m_shifted[input].assign(&m_samples.inputs[input][first], &m_samples.inputs[input][first] + rows);
    m_feet.assign(rows, {});
    m_trialSlopes.reshape(columns + m_uncertain.size(), rows);
    m_footSlopes.reshape(columns, rows);
    for (ArrayPool* pool : {&m_shifts, &m_steps}) {
        pool->reshape(m_uncertain.size(), rows);
        for (std::size_t k = 0; k < m_uncertain.size(); ++k) std::fill_n((*pool)[k], rows, 0.0);
    }
    for (int step = 0; step < mostSteps && improve(first, predicted);) ++step;

    for (std::size_t i = 0; i < rows; ++i) {
        const Foot& foot = m_feet[i];
        predicted[i] =
            m_target[first + i] - std::copysign(std::sqrt(foot.squaredDistance), foot.miss) / m_weights[first + i];
        // The envelope theorem: the distance changes with a parameter as if the foot stayed where it is.
        const double share = 1 / std::sqrt(foot.variance);
        for (std::size_t column = 0; slopes != nullptr && column < columns; ++column)
            (*slopes)[column][i] = share * m_footSlopes[column][i];
    }
}

}  // namespace blockfit
