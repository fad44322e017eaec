#include "core/dynamics/signal.h"

#include "core/base/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t signalStencil = 6;

std::vector<double> differencesOf(std::span<const double> values) {
    std::vector<double> differences;
    for (std::size_t k = 1; k < values.size(); ++k) differences.push_back(values[k] - values[k - 1]);
    return differences;
}

bool mostlyRepeats(std::span<const double> values) {
    return 2 * std::ranges::count(differencesOf(values), 0.0) >= std::ssize(values);
}

/// The differences along a smooth curve shrink with their order. Those of a schedule of settings grow, or
/// vanish if its steps are equal.
bool followsACurve(std::span<const double> values) {
    const std::vector<double> first = differencesOf(values);
    if (first.size() < 2) return true;
    constexpr double rounding = 1e-6;
    const double share = rootMeanSquareOf(differencesOf(first)) / rootMeanSquareOf(first);
    return share > rounding && share < 1;
}

}  // namespace

Signal::Signal(std::span<const double> times, std::span<const double> values, bool switches) {
    std::vector<double> lasts;
    for (std::size_t begin = 0, end = 0; begin < times.size(); begin = end) {
        double mean = 0;
        for (; end < times.size() && times[end] == times[begin]; ++end)
            mean += (values[end] - mean) / static_cast<double>(end - begin + 1);
        m_times.push_back(times[begin]);
        m_values.push_back(mean);
        lasts.push_back(values[end - 1]);
    }
    // Replicates repeat a value whatever the signal does, whereas two values at one time are the sides of a step.
    const bool listsSteps = lasts != m_values && mostlyRepeats(values);
    m_held = listsSteps || mostlyRepeats(lasts) || (switches && !followsACurve(lasts));
    if (m_held) m_values = std::move(lasts);
    findJumps();
}

void Signal::findJumps() {
    constexpr double overUsual = 12;
    const std::vector<double> changes = differencesOf(m_values);
    if (changes.empty()) return;
    const double least = m_held ? 0 : std::max(overUsual * magnitudeQuantile(changes, 0.5), spreadOf(m_values));
    for (std::size_t k = 0; k < changes.size(); ++k) {
        if (!(std::abs(changes[k]) > least)) continue;
        if (!m_held && (m_jumps.empty() || m_jumps.back() != m_times[k])) m_jumps.push_back(m_times[k]);
        m_jumps.push_back(m_times[k + 1]);
    }
}

double Signal::through(std::size_t count, std::size_t after, double time) const {
    count = std::min(count, m_times.size());
    const std::size_t first = std::min(after - std::min(after, count / 2), m_times.size() - count);
    double value = 0;
    for (std::size_t i = first; i < first + count; ++i) {
        double above = m_values[i];
        double below = 1;
        for (std::size_t j = first; j < first + count; ++j) {
            if (j == i) continue;
            above *= time - m_times[j];
            below *= m_times[i] - m_times[j];
        }
        value += above / below;
    }
    return value;
}

double Signal::at(double time) const {
    const auto after = static_cast<std::size_t>(std::ranges::upper_bound(m_times, time) - m_times.begin());
    if (after == 0) return m_values.front();
    if (m_held || after == m_times.size()) return m_values[after - 1];
    // A polynomial would oscillate across a gap (Runge's phenomenon), so a line is used there.
    constexpr double longestStep = 0.6;  // of the stencil's length
    const std::size_t reach = signalStencil / 2;
    const double length =
        m_times[std::min(after + reach, m_times.size()) - 1] - m_times[after - std::min(after, reach)];
    return through(m_times[after] - m_times[after - 1] > longestStep * length ? 2 : signalStencil, after, time);
}

double Signal::roughness() const {
    const double spread = spreadOf(m_values);
    if (m_held || !(spread > 0)) return 0;
    std::vector<double> changes;
    for (std::size_t k = 1; k < m_times.size(); ++k) {
        const double time = std::midpoint(m_times[k - 1], m_times[k]);
        changes.push_back(through(signalStencil + 2, k, time) - through(signalStencil, k, time));
    }
    return magnitudeQuantile(changes, 0.5) / spread;
}

}  // namespace blockfit
