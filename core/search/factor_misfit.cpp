#include "core/search/factor_misfit.h"

#include "core/base/distributions.h"
#include "core/base/indices.h"
#include "core/base/statistics.h"
#include "core/fit/column_span.h"
#include "core/fit/slot.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <numbers>

namespace blockfit {
namespace {

constexpr double testLevel = 0.01;

/// The order of the cosine along each axis.
using WaveOrders = std::vector<int>;

void addWavesOfDegree(int degree, std::size_t axis, WaveOrders& orders, std::vector<WaveOrders>& waves,
                      std::size_t most) {
    if (waves.size() >= most) return;
    if (degree == 0) return waves.push_back(orders);
    for (; axis < orders.size(); ++axis) {
        ++orders[axis];
        addWavesOfDegree(degree - 1, axis, orders, waves, most);
        --orders[axis];
    }
}

/// The smoothest first. Axis 0 is the factor's own value, which with several inputs shows a wrong outer function.
std::vector<WaveOrders> wavesOver(std::size_t inputs, std::size_t count) {
    constexpr int highestInValue = 4;
    WaveOrders orders(inputs + 1);
    std::vector<WaveOrders> waves{orders};
    for (int order = 1; inputs > 1 && order <= highestInValue; ++order) waves.emplace_back(orders).front() = order;
    for (int degree = 1; waves.size() < count; ++degree) addWavesOfDegree(degree, 1, orders, waves, count);
    return waves;
}

/// Ranks as angles from 0 to π, so that the waves are as fine as the rows are dense.
std::vector<double> rankAngles(std::span<const double> values) {
    std::vector<double> angles = centredRanksOf(values);
    for (double& angle : angles) angle = std::numbers::pi / 2 * (1 + angle / static_cast<double>(values.size()));
    return angles;
}

/// An orthonormal basis of the smooth corrections to a factor, as they would show in the weighted residuals.
Columns smoothCorrections(const SlotView& view, const Samples& samples, std::span<const int> inputs) {
    constexpr std::size_t mostWaves = 32;
    constexpr std::size_t rowsForAWave = 3;
    constexpr double dependent = 1e-6;
    const std::size_t rows = view.rows.size();
    Columns angles{inputs.size() > 1 ? rankAngles(view.present) : std::vector<double>()};
    for (const int input : inputs) {
        std::vector<double> values(rows);
        std::ranges::transform(view.rows, values.begin(),
                               [&](std::uint32_t row) { return samples.inputs[input][row]; });
        angles.push_back(rankAngles(values));
    }
    const std::size_t count = std::min(mostWaves, rows / rowsForAWave);
    const std::vector<WaveOrders> waves = wavesOver(inputs.size(), count);
    ColumnSpan span(count, rows);
    Columns basis;
    for (std::size_t wave = 0; wave < count; ++wave) {
        double* column = span.column(wave);
        std::ranges::copy(view.weights, column);
        for (std::size_t axis = 0; axis < angles.size(); ++axis)
            if (const int order = waves[wave][axis]; order > 0)
                for (std::size_t row = 0; row < rows; ++row) column[row] *= std::cos(order * angles[axis][row]);
        if (span.distanceOf(wave) > dependent)
            basis.emplace_back(column, column + rows);
        else
            span.leaveOut(wave);
    }
    return basis;
}

double dotOf(const std::vector<double>& a, const std::vector<double>& b) {
    return kernels().dot(a.data(), b.data(), a.size());
}

/// The sum of squares that the waves explain beyond noise, or 0 if that is not significant. Short series find broad
/// patterns sooner, so a few lengths are tested, with Bonferroni's correction.
double excessOverNoise(const Columns& basis, std::span<const double> shares, const std::vector<double>& rest,
                       double level) {
    constexpr std::array<std::size_t, 2> shortSeries = {4, 12};
    std::vector<double> variances(rest.size());
    for (std::size_t row = 0; row < rest.size(); ++row) {
        double leverage = 0;
        for (const std::vector<double>& wave : basis) leverage += wave[row] * wave[row];
        variances[row] = rest[row] * rest[row] / std::max(1 - leverage, exactMisfit);  // HC2
    }
    const auto spare = static_cast<double>(rest.size() - basis.size());
    double explained = 0;
    double expected = 0;
    double squares = 0;
    double excess = 0;
    std::vector<double> scaled(rest.size());
    for (std::size_t wave = 0; wave < basis.size(); ++wave) {
        std::ranges::transform(basis[wave], variances, scaled.begin(), std::multiplies());
        for (std::size_t other = 0; other < wave; ++other) squares += 2 * std::pow(dotOf(scaled, basis[other]), 2);
        const double own = dotOf(scaled, basis[wave]);
        explained += shares[wave] * shares[wave];
        expected += own;
        squares += own * own;
        if (wave + 1 < basis.size() && std::ranges::count(shortSeries, wave + 1) == 0) continue;
        // Satterthwaite's degrees of freedom.
        if (!std::isnormal(squares) ||
            fisherTail(explained / expected, expected * expected / squares, spare) < level / (shortSeries.size() + 1))
            excess = std::max(excess, explained - expected);
    }
    return excess;
}

Convergence convergenceOf(const SlotView& view, const Samples& samples, std::span<const int> inputs, double level) {
    const std::size_t rows = view.rows.size();
    std::vector<double> rest(rows);
    for (std::size_t i = 0; i < rows; ++i) rest[i] = (view.wanted[i] - view.present[i]) * view.weights[i];
    const double unit = rootMeanSquareOf(rest);
    if (!std::isnormal(unit)) return {0};
    for (double& residual : rest) residual /= unit;

    const Columns basis = smoothCorrections(view, samples, inputs);
    std::vector<double> shares;
    for (const std::vector<double>& wave : basis) {
        shares.push_back(dotOf(wave, rest));
        kernels().addScaled(rest.data(), -shares.back(), wave.data(), rest.data(), rows);
    }
    const double excess = excessOverNoise(basis, shares, rest, level);
    if (excess == 0) return {0};
    // The first wave is the constant, so what lies outside it is the corrected factor's weighted spread.
    std::vector<double> corrected(rows);
    for (std::size_t i = 0; i < rows; ++i) corrected[i] = view.wanted[i] * view.weights[i] / unit - rest[i];
    kernels().addScaled(corrected.data(), -dotOf(basis.front(), corrected), basis.front().data(), corrected.data(),
                        rows);
    return {.misfit = std::min(1.0, std::sqrt(excess / dotOf(corrected, corrected))),
            .removable = excess / static_cast<double>(rows)};
}

bool leavesOnlyRounding(const Expression& formula, const Samples& samples) {
    std::vector<double> misses = evaluate(formula, samples.inputs, samples.rows());
    std::ranges::transform(misses, samples.target, misses.begin(), std::minus());
    return rootMeanSquareOf(misses, samples.weights) < exactMisfit * spreadOf(samples.target, samples.weights);
}

}  // namespace

FactorState Convergence::state(bool searching) const {
    if (exact) return FactorState::Exact;
    if (misfit == 0) return FactorState::Settled;
    return searching ? FactorState::Searching : FactorState::Approximate;
}

FactorMisfits::FactorMisfits(const Expression& formula, const NoiseEstimate& noise, const Samples& samples)
    : m_formula(formula), m_samples(samples), m_exact(noise.exact || leavesOnlyRounding(formula, samples)) {}

Convergence FactorMisfits::of(const Part& factor) const {
    if (m_exact) return {0, true};
    const SlotView view = viewThrough(m_formula, slotOf(m_formula, {&factor, 1}), m_samples);
    return view.rows.empty() ? Convergence() : convergenceOf(view, m_samples, factor.variables, testLevel);
}

std::vector<int> FactorMisfits::missedInputs() const {
    std::vector<int> unused;
    std::ranges::set_difference(indicesBelow(m_samples.inputs.size()), m_formula.variables(),
                                std::back_inserter(unused));
    std::erase_if(unused, [this](int input) { return m_samples.inputs[input].empty(); });
    if (m_exact || unused.empty()) return {};
    const Expression nothing = Expression::number(0);
    const SlotView view = viewOfPart(frozen(m_formula) + probeFor(nothing), nothing, m_samples);
    const double level = testLevel / static_cast<double>(unused.size());
    std::erase_if(unused, [&](int input) { return convergenceOf(view, m_samples, {&input, 1}, level).misfit == 0; });
    return unused;
}

}  // namespace blockfit
