#include "core/workbench/study.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

std::vector<double> valuesAt(const std::vector<double>& column, std::span<const std::uint32_t> numbers) {
    std::vector<double> values(column.empty() ? 0 : numbers.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = column[numbers[i]];
    return values;
}

/// Divides the weights by each row's standard deviation, in units of the largest.
void followNoise(std::vector<double>& weights, std::vector<double> predicted, const NoiseEstimate& noise) {
    double largest = 0;
    for (double& value : predicted) {
        value = std::hypot(noise.absolute, noise.relative * value);
        if (std::isfinite(value)) largest = std::max(largest, value);
    }
    for (std::size_t row = 0; row < weights.size(); ++row)
        if (std::isnormal(predicted[row])) weights[row] *= largest / predicted[row];
}

}  // namespace

Study::Study(std::shared_ptr<const Problem> problem, const SearchOptions& options)
    : m_problem(std::move(problem)), m_seed(options.seed), m_heldOutShare(options.heldOutShare),
      m_split(splitRows(m_problem->samples.rows(), m_heldOutShare, m_seed)) {}

Study::Study(std::shared_ptr<const Problem> problem, const SearchOptions& options, const Summary& summary)
    : Study(std::move(problem), options) {
    const NoiseEstimate& noise = summary.noise;
    if (summary.front.empty() || (noise.relative == 0 && noise.outliers == 0)) return;
    const Samples& samples = m_problem->samples;
    const std::vector<double> predicted = evaluate(summary.best().expression, samples.inputs, samples.rows());
    m_noiseWeights = samples.weights;
    m_noiseWeights.resize(samples.rows(), 1);
    if (noise.relative > 0) followNoise(m_noiseWeights, predicted, noise);

    const auto miss = [&](std::uint32_t row) {
        const double residual = std::abs(samples.target[row] - predicted[row]) * m_noiseWeights[row];
        return std::isnan(residual) ? 0 : residual;
    };
    std::vector<std::uint32_t> worst(std::min(noise.outliers, m_split.training.size() / 2));
    std::ranges::partial_sort_copy(m_split.training, worst, std::greater<>(), miss, miss);
    for (const std::uint32_t row : worst) m_noiseWeights[row] = 0;
}

SearchOptions Study::withSameSplit(SearchOptions options) const {
    options.seed = m_seed;
    options.heldOutShare = m_heldOutShare;
    return options;
}

std::span<const std::uint32_t> Study::trainingNumbers(std::size_t limit) const {
    return std::span(m_split.training).first(std::min(limit, m_split.training.size()));
}

Samples Study::trainingRows(std::size_t limit) const {
    std::vector<int> inputs(m_problem->samples.inputs.size());
    std::iota(inputs.begin(), inputs.end(), 0);
    return rows(trainingNumbers(limit), inputs);
}

Samples Study::rows(std::span<const std::uint32_t> numbers, std::span<const int> inputs) const {
    const Samples& all = m_problem->samples;
    Samples part{Columns(all.inputs.size()), valuesAt(all.target, numbers),
                 valuesAt(m_noiseWeights.empty() ? all.weights : m_noiseWeights, numbers)};
    for (const int input : inputs) part.inputs[input] = valuesAt(all.inputs[input], numbers);
    return part;
}

}  // namespace blockfit
