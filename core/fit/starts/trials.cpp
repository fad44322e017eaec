#include "core/fit/starts/trials.h"

#include "core/base/indices.h"
#include "core/base/random.h"
#include "core/problem/design_points.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

ValueRange FitTask::rangeOf(std::size_t parameter) const {
    const auto found = std::ranges::find(ranges, formula.name(parameter).text(), &ParameterRange::name);
    return found == ranges.end() ? ValueRange() : found->range;
}

Trials::Trials(const FitTask& task, const Samples& rows, NoiseEstimate noise)
    : m_task(task), m_rows(rows), m_noise(std::move(noise)) {
    if (m_noise.kind != NoiseKind::Logarithmic && m_noise.family().link != ErrorFamily::Link::Log) return;
    for (std::size_t row = 0; row < rows.rows(); ++row)
        m_weights.push_back(
            m_noise.weightOf(rows, row) /
            (m_noise.isOfEvents() ? std::sqrt(m_noise.family().variance(rows.target[row] + 1)) : rows.target[row]));
}

ParameterFit Trials::fit(std::vector<double> values, Precision precision, const std::vector<bool>& moving) const {
    constexpr std::size_t manyRows = 5000;
    constexpr std::pair<int, double> limits[] = {{0, 0}, {40, 1e-8}, {2000, 1e-24}, {200, 1e-14}};
    const auto [steps, tolerance] =
        limits[static_cast<int>(precision) + (precision == Precision::Full && m_rows.rows() > manyRows ? 1 : 0)];
    FitOptions options{steps, tolerance, m_task.budget, {}, m_task.ranges};
    Fit fitted = maximizeLikelihood(formula().at(values, moving), m_noise, m_rows, options);
    if (!fitted.isDefined() && precision != Precision::Start && m_noise.kind != NoiseKind::Gaussian) {
        constexpr int fewSteps = 10;
        const Fit nearer =
            fitLeastSquares(fitted.expression, m_rows, {fewSteps, 0, m_task.budget, m_weights, m_task.ranges});
        if (nearer.isDefined()) fitted = maximizeLikelihood(nearer.expression, m_noise, m_rows, options);
    }
    return {formula().valuesIn(fitted.expression, std::move(values)), std::move(fitted)};
}

ParameterFit Trials::fitLinear(std::vector<double> values) const {
    for (std::size_t p = 0; p < values.size(); ++p) {
        if (formula().isLinear(p)) values[p] = 0;  // from any other start, a tiny solution would be lost in rounding
        if (!m_task.ranges.empty()) values[p] = std::clamp(values[p], m_task.rangeOf(p).low, m_task.rangeOf(p).high);
    }
    Fit fitted = fitLeastSquares(formula().at(values, formula().linear()), m_rows,
                                 {1, 0, m_task.budget, m_weights, m_task.ranges});
    return {formula().valuesIn(fitted.expression, std::move(values)), std::move(fitted)};
}

std::vector<double> Trials::predictionsAt(std::span<const double> values) const {
    return evaluate(formula().at(values), m_rows.inputs, m_rows.rows());
}

RoughRows::RoughRows(Samples given, const NoiseEstimate& exact) : rows(std::move(given)) {
    for (std::size_t row = 0; row < rows.weights.size(); ++row) rows.weights[row] = exact.weightOf(rows, row);
    rows.hasErrorBars = false;
    rows.inputErrors.clear();
    if (exact.kind == NoiseKind::Counts && !rows.censoring.empty())
        for (double& count : rows.target) count = std::round(count);
    rows.censoring.clear();
    if (exact.kind != NoiseKind::Gaussian) {
        noise = {.absolute = exact.absolute, .relative = exact.relative, .kind = exact.kind};
    } else if (exact.relative > 0 && exact.absolute == 0 && std::ranges::min(rows.target) > 0) {
        noise = noiseOfKind(ErrorKind::Logarithmic);
    } else if (exact.relative > 0) {
        rows.weights = fittingWeights({.absolute = exact.absolute, .relative = exact.relative}, rows, rows.target);
    }
}

Samples someRowsOf(const Samples& samples, std::span<const int> inputs, std::size_t limit) {
    constexpr std::size_t mostEnds = 20;
    const std::size_t count = samples.rows();
    if (count <= limit) return samples.select(indicesBelow<std::uint32_t>(count), inputs);
    std::vector<std::uint32_t> rows;
    for (const int input : inputs.first(std::min({inputs.size(), mostEnds, limit / 4})))
        std::ranges::copy(endRowsOf(samples.inputs[input]), std::back_inserter(rows));
    // One at random from each stretch, since a fixed stride would alias a sinusoid.
    Random random(1);
    const std::size_t stretches = limit - rows.size();
    for (std::size_t i = 0; i < stretches; ++i) {
        const std::size_t first = i * count / stretches;
        rows.push_back(static_cast<std::uint32_t>(first + random.below((i + 1) * count / stretches - first)));
    }
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return samples.select(rows, inputs);
}

}  // namespace blockfit
