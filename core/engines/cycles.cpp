#include "core/engines/cycles.h"

#include "core/base/statistics.h"
#include "core/fit/starts/periodogram.h"

#include <algorithm>
#include <complex>
#include <functional>
#include <numbers>

namespace blockfit {
namespace {

constexpr double oneTurn = 2 * std::numbers::pi;

/// The peak of the periodogram, from two cycles in the range to one in three rows. Uneven rows have no Nyquist limit,
/// so on those it looks far higher too.
double strongestCycle(const std::vector<double>& residuals, const std::vector<double>& places) {
    constexpr double stepInCycles = 0.125;
    constexpr int firstStep = 16;
    constexpr std::size_t rowsForFastCycles = 120;
    constexpr double mostOfTheVariance = 0.5;
    const double step = stepInCycles * oneTurn / (std::ranges::max(places) - std::ranges::min(places));
    const auto count = static_cast<std::size_t>(static_cast<double>(gapsIn(places).size()) / 3 / stepInCycles) + 1;
    const double slow = strongestFrequency(residuals, places, firstStep * step, step, count);
    const auto power = [&](double frequency) { return std::norm(sinusoidIn(residuals, places, frequency)) / 2; };
    if (power(slow) > mostOfTheVariance * std::pow(rootMeanSquareOf(residuals), 2) || gridStepOf(places) > 0)
        return slow;
    const std::size_t few = std::min(rowsForFastCycles, places.size());
    std::vector<double> frequencies = likelyFrequencies({residuals.data(), residuals.data() + few},
                                                        {places.data(), few}, highestFrequencyAt(places, few), 3);
    std::erase_if(frequencies, [&](double frequency) { return frequency < firstStep * step; });
    frequencies.push_back(slow);
    return std::ranges::max(frequencies, {}, power);
}

std::vector<double> residualsOfLaw(const Law& law, std::span<const double> values, const Samples& rows) {
    std::vector<double> residuals = evaluate(law.at(values, Expression::variable(0)), rows.inputs, rows.rows());
    std::ranges::transform(rows.target, residuals, residuals.begin(), std::minus());
    return residuals;
}

}  // namespace

std::vector<Expression> cyclesOn(const Law& trend, const Samples& rows, const Expression& input,
                                 std::span<const std::string> taken, Budget& budget) {
    constexpr std::size_t mostHarmonics = 6;
    constexpr double natsForACycle = 12;
    constexpr double natsForAHarmonic = 6;
    const LawFit start = rows.rows() < handfulOfRows ? LawFit() : startedLaw(trend, rows, budget);
    if (start.values.empty()) return {};
    const std::vector<double>& places = rows.inputs[0];
    std::vector<double> values = start.values;
    std::vector<double> residuals = residualsOfLaw(trend, values, rows);
    const std::size_t period = values.size();
    values.push_back(oneTurn / strongestCycle(residuals, places));
    std::vector<Expression> found;
    for (std::size_t harmonics = 1; harmonics <= mostHarmonics && !budget.spent(); ++harmonics) {
        const std::complex<double> sinusoid =
            sinusoidIn(residuals, places, static_cast<double>(harmonics) * oneTurn / values[period]);
        const double share = std::norm(sinusoid) / 2 / std::pow(rootMeanSquareOf(residuals), 2);
        const bool pays =
            static_cast<double>(rows.rows()) * share / 2 > (harmonics == 1 ? natsForACycle : natsForAHarmonic);
        // A symmetric cycle lacks the even harmonics.
        if (!pays && harmonics % 2 == 1) break;
        values.insert(values.end(), {std::abs(sinusoid), std::arg(sinusoid)});
        const Law law = cycleOn(trend, harmonics);
        values = fittedLaw(law, values, rows, budget).values;
        residuals = residualsOfLaw(law, values, rows);
        if (pays) found.push_back(law.at(values, input, taken));
    }
    return found;
}

}  // namespace blockfit
