#include "core/engines/periodogram.h"

#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

WaveTable::WaveTable(std::size_t waves, std::size_t rows) : m_waves(waves), m_rows(rows) {
    m_pool.reshape(2 * waves, rows);
}

void WaveTable::set(std::size_t wave, const double* phases) {
    kernels().unary[static_cast<std::size_t>(Op::Cos)](phases, m_pool[2 * wave], m_rows);
    kernels().unary[static_cast<std::size_t>(Op::Sin)](phases, m_pool[2 * wave + 1], m_rows);
}

TurnedValues::TurnedValues(std::span<const double> values)
    : m_real(values.begin(), values.end()), m_imaginary(values.size()) {}

void TurnedValues::turn(const TurnedValues& values, const WaveTable& table, std::size_t wave, double way) {
    const Kernels& loops = kernels();
    const std::size_t n = table.rows();
    m_work.resize(std::max(m_work.size(), n));
    const auto combine = [&](const std::vector<double>& own, const std::vector<double>& other, double sign,
                             std::vector<double>& out) {
        loops.multiply(own.data(), table.cosines(wave), out.data(), n);
        loops.multiply(other.data(), table.sines(wave), m_work.data(), n);
        loops.addScaled(out.data(), sign, m_work.data(), out.data(), n);
    };
    combine(values.m_real, values.m_imaginary, -way, m_real);
    combine(values.m_imaginary, values.m_real, way, m_imaginary);
}

TurnedValues::Strongest TurnedValues::strongestIn(const WaveTable& table, std::size_t first) {
    if (first >= table.size()) return {};
    const std::size_t columns = 2 * (table.size() - first);
    m_work.resize(std::max(m_work.size(), 2 * columns));
    double* ofReal = m_work.data();
    double* ofImaginary = ofReal + columns;
    kernels().dots(m_real.data(), table.cosines(first), table.stride(), columns, ofReal, table.rows());
    kernels().dots(m_imaginary.data(), table.cosines(first), table.stride(), columns, ofImaginary, table.rows());
    Strongest strongest;
    for (std::size_t c = 0; c < columns; c += 2) {
        for (const double way : {1.0, -1.0}) {
            const double real = ofReal[c] - way * ofImaginary[c + 1];
            const double imaginary = ofImaginary[c] + way * ofReal[c + 1];
            if (const double power = real * real + imaginary * imaginary; power > strongest.power)
                strongest = {first + c / 2, way, power};
        }
    }
    return strongest;
}

std::complex<double> waveIn(std::span<const double> values, std::span<const double> places, double frequency) {
    const std::size_t n = values.size();
    std::vector<double> phases(n);
    kernels().scale(places.data(), frequency, phases.data(), n);
    WaveTable wave(1, n);
    wave.set(0, phases.data());
    return std::complex(kernels().dot(values.data(), wave.sines(0), n),
                        kernels().dot(values.data(), wave.cosines(0), n)) *
           (2 / static_cast<double>(n));
}

double strongestFrequency(std::span<const double> values, std::span<const double> places, double lowest, double step,
                          std::size_t count) {
    // Each frequency is the centre of a stretch, plus or minus a few steps.
    const auto reach = static_cast<std::size_t>(std::sqrt(static_cast<double>(count) / 2));
    const std::size_t n = values.size();
    // Phases counted from the first place stay small, where sines are quick and accurate.
    std::vector<double> offsets(n);
    std::vector<double> phases(n);
    kernels().shift(places.data(), -places.front(), offsets.data(), n);
    const auto setFrequency = [&](WaveTable& table, std::size_t wave, double frequency) {
        kernels().scale(offsets.data(), frequency, phases.data(), n);
        table.set(wave, phases.data());
    };
    WaveTable nearby(reach + 1, n);
    for (std::size_t k = 0; k <= reach; ++k) setFrequency(nearby, k, step * static_cast<double>(k));
    const TurnedValues plain(values);
    TurnedValues turned(values);
    WaveTable centre(1, n);
    std::pair<double, double> best{0, lowest};
    for (std::size_t k = reach; k < count + reach; k += 2 * reach + 1) {
        const double frequency = lowest + step * static_cast<double>(std::min(k, count - 1 - reach));
        setFrequency(centre, 0, frequency);
        turned.turn(plain, centre, 0, 1);
        const TurnedValues::Strongest found = turned.strongestIn(nearby);
        if (found.power > best.first)
            best = {found.power, frequency + found.way * step * static_cast<double>(found.wave)};
    }
    return best.second;
}

}  // namespace blockfit
