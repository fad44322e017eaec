#include "core/fit/starts/periodogram.h"

#include "core/base/statistics.h"
#include "core/formula/kernels.h"
#include "core/problem/problem.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace blockfit {

SinusoidTable::SinusoidTable(std::size_t sinusoids, std::size_t rows) : m_sinusoids(sinusoids), m_rows(rows) {
    m_pool.reshape(2 * sinusoids, rows);
}

void SinusoidTable::set(std::size_t sinusoid, const double* phases) {
    kernels().unary[static_cast<std::size_t>(Op::Cos)](phases, m_pool[2 * sinusoid], m_rows);
    kernels().unary[static_cast<std::size_t>(Op::Sin)](phases, m_pool[2 * sinusoid + 1], m_rows);
}

TurnedValues::TurnedValues(std::span<const double> values)
    : m_real(values.begin(), values.end()), m_imaginary(values.size()) {}

void TurnedValues::turn(const TurnedValues& values, const SinusoidTable& table, std::size_t sinusoid, double way) {
    const Kernels& loops = kernels();
    const std::size_t n = table.rows();
    m_work.resize(std::max(m_work.size(), n));
    const auto combine = [&](const std::vector<double>& own, const std::vector<double>& other, double sign,
                             std::vector<double>& out) {
        loops.multiply(own.data(), table.cosines(sinusoid), out.data(), n);
        loops.multiply(other.data(), table.sines(sinusoid), m_work.data(), n);
        loops.addScaled(out.data(), sign, m_work.data(), out.data(), n);
    };
    combine(values.m_real, values.m_imaginary, -way, m_real);
    combine(values.m_imaginary, values.m_real, way, m_imaginary);
}

void TurnedValues::forPowers(const SinusoidTable& table, std::size_t first, const auto& visit) {
    if (first >= table.size()) return;
    const std::size_t columns = 2 * (table.size() - first);
    m_work.resize(std::max(m_work.size(), 2 * columns));
    double* ofReal = m_work.data();
    double* ofImaginary = ofReal + columns;
    kernels().dots(m_real.data(), table.cosines(first), table.stride(), columns, ofReal, table.rows());
    kernels().dots(m_imaginary.data(), table.cosines(first), table.stride(), columns, ofImaginary, table.rows());
    for (std::size_t c = 0; c < columns; c += 2) {
        for (const double way : {1.0, -1.0}) {
            const double real = ofReal[c] - way * ofImaginary[c + 1];
            const double imaginary = ofImaginary[c] + way * ofReal[c + 1];
            visit(Strongest{first + c / 2, way, real * real + imaginary * imaginary});
        }
    }
}

TurnedValues::Strongest TurnedValues::strongestIn(const SinusoidTable& table, std::size_t first) {
    Strongest strongest;
    forPowers(table, first,
              [&](const Strongest& each) { strongest = each.power > strongest.power ? each : strongest; });
    return strongest;
}

std::vector<double> TurnedValues::powersIn(const SinusoidTable& table) {
    std::vector<double> powers;
    powers.reserve(2 * table.size());
    forPowers(table, 0, [&](const Strongest& each) { powers.push_back(each.power); });
    return powers;
}

std::complex<double> sinusoidIn(std::span<const double> values, std::span<const double> places, double frequency) {
    const std::size_t n = values.size();
    std::vector<double> phases(n);
    kernels().scale(places.data(), frequency, phases.data(), n);
    SinusoidTable sinusoid(1, n);
    sinusoid.set(0, phases.data());
    return std::complex(kernels().dot(values.data(), sinusoid.sines(0), n),
                        kernels().dot(values.data(), sinusoid.cosines(0), n)) *
           (2 / static_cast<double>(n));
}

namespace {

std::vector<double> periodogramOf(std::span<const double> values, std::span<const double> places, double lowest,
                                  double step, std::size_t count) {
    // Each frequency is the centre of a stretch, plus or minus a few steps.
    const auto reach = static_cast<std::size_t>(std::sqrt(static_cast<double>(count) / 2));
    const std::size_t n = values.size();
    // Phases counted from the first place stay small, where sines are quick and accurate.
    std::vector<double> offsets(n);
    std::vector<double> phases(n);
    kernels().shift(places.data(), -places.front(), offsets.data(), n);
    const auto setFrequency = [&](SinusoidTable& table, std::size_t sinusoid, double frequency) {
        kernels().scale(offsets.data(), frequency, phases.data(), n);
        table.set(sinusoid, phases.data());
    };
    SinusoidTable nearby(reach + 1, n);
    for (std::size_t k = 0; k <= reach; ++k) setFrequency(nearby, k, step * static_cast<double>(k));
    const TurnedValues plain(values);
    TurnedValues turned(values);
    SinusoidTable centre(1, n);
    std::vector<double> powers(count);
    for (std::size_t k = reach; k < count + reach; k += 2 * reach + 1) {
        const std::size_t middle = std::min(k, count - 1 - reach);
        setFrequency(centre, 0, lowest + step * static_cast<double>(middle));
        turned.turn(plain, centre, 0, 1);
        const std::vector<double> around = turned.powersIn(nearby);
        for (std::size_t away = 0; away <= reach; ++away) {
            powers[middle + away] = around[2 * away];
            powers[middle - away] = around[2 * away + 1];
        }
    }
    return powers;
}

void removeLine(std::vector<double>& values, std::span<const double> places) {
    const auto n = static_cast<double>(values.size());
    std::vector<double> centred(places.size());
    kernels().shift(places.data(), -std::reduce(places.begin(), places.end()) / n, centred.data(), centred.size());
    kernels().scale(centred.data(), 1 / rootMeanSquareOf(centred), centred.data(), centred.size());
    const double mean = std::reduce(values.begin(), values.end()) / n;
    const double slope = kernels().dot(values.data(), centred.data(), values.size()) / n;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] -= mean + slope * centred[i];
    kernels().scale(values.data(), 1 / rootMeanSquareOf(values), values.data(), values.size());
}

}  // namespace

double strongestFrequency(std::span<const double> values, std::span<const double> places, double lowest, double step,
                          std::size_t count) {
    const std::vector<double> powers = periodogramOf(values, places, lowest, step, count);
    return lowest + step * static_cast<double>(std::ranges::max_element(powers) - powers.begin());
}

double highestFrequencyAt(const std::vector<double>& places, std::size_t scannedRows) {
    constexpr double cyclesForARow = 50;
    const auto [low, high] = std::ranges::minmax(places);
    // On a few rows, some fast sinusoid passes through any values.
    const auto scanned = static_cast<double>(scannedRows);
    const double cycles = std::max(static_cast<double>(places.size()) / 2,
                                   scannedRows < handfulOfRows ? scanned : cyclesForARow * scanned);
    const double step = gridStepOf(places);
    return 2 * std::numbers::pi * std::min(cycles / (high - low), step > 0 ? 0.5 / step : HUGE_VAL);
}

std::vector<double> likelyFrequencies(std::vector<double> values, std::span<const double> places, double highest,
                                      std::size_t most) {
    constexpr double stepInCycles = 0.2;
    const auto [low, high] = std::ranges::minmax(places);
    const double step = stepInCycles * 2 * std::numbers::pi / (high - low);
    if (!std::isnormal(step) || !(highest > 2 * step)) return {};
    removeLine(values, places);
    const std::vector<double> powers =
        periodogramOf(values, places, step, step, static_cast<std::size_t>(highest / step));
    std::vector<std::pair<double, double>> peaks;
    for (std::size_t k = 0; k < powers.size(); ++k) {
        const double before = k > 0 ? powers[k - 1] : 0;
        const double after = k + 1 < powers.size() ? powers[k + 1] : 0;
        if (!(powers[k] > before && powers[k] >= after)) continue;
        // The top of the parabola through the three.
        const double shift = (after - before) / (2 * (2 * powers[k] - before - after));
        peaks.emplace_back(-powers[k] - (after - before) * shift / 4, step * (static_cast<double>(k + 1) + shift));
    }
    const auto kept = peaks.begin() + static_cast<std::ptrdiff_t>(std::min(most, peaks.size()));
    std::ranges::partial_sort(peaks, kept);
    std::vector<double> frequencies;
    for (auto peak = peaks.begin(); peak != kept; ++peak) frequencies.push_back(peak->second);
    return frequencies;
}

}  // namespace blockfit
