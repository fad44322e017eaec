#pragma once

#include "core/formula/tape.h"

#include <complex>
#include <span>
#include <vector>

namespace blockfit {

/// The cosines and sines of some phases at the same rows.
class SinusoidTable {
public:
    SinusoidTable(std::size_t sinusoids, std::size_t rows);
    void set(std::size_t sinusoid, const double* phases);
    [[nodiscard]] std::size_t size() const { return m_sinusoids; }
    [[nodiscard]] std::size_t rows() const { return m_rows; }
    [[nodiscard]] const double* cosines(std::size_t sinusoid) const { return m_pool[2 * sinusoid]; }
    [[nodiscard]] const double* sines(std::size_t sinusoid) const { return m_pool[2 * sinusoid + 1]; }
    [[nodiscard]] std::size_t stride() const { return m_pool.stride(); }

private:
    std::size_t m_sinusoids;
    std::size_t m_rows;
    ArrayPool m_pool;
};

/// Values times a complex sinusoid. Adding a phase to a sinusoid multiplies it by another, so the strength of every sum
/// of two phases is one product of matrices, with no sine to evaluate.
class TurnedValues {
public:
    explicit TurnedValues(std::span<const double> values);
    /// These values, turned further by a sinusoid of a table, forwards (1) or backwards (-1).
    void turn(const TurnedValues& values, const SinusoidTable& table, std::size_t sinusoid, double way);

    struct Strongest {
        std::size_t sinusoid = 0;
        double way = 1;
        double power = 0;  ///< The squared size of the values' sum, once turned.
    };
    /// The further turn, by a sinusoid from `first` on, that lines the values up best.
    [[nodiscard]] Strongest strongestIn(const SinusoidTable& table, std::size_t first = 0);
    /// The powers after each sinusoid's turn forwards, and backwards, in pairs.
    [[nodiscard]] std::vector<double> powersIn(const SinusoidTable& table);

private:
    void forPowers(const SinusoidTable& table, std::size_t first, const auto& visit);

    std::vector<double> m_real;
    std::vector<double> m_imaginary;
    std::vector<double> m_work;
};

/// The amplitude of sin(phase + shift) in some values, with the best shift as its angle.
[[nodiscard]] std::complex<double> sinusoidIn(std::span<const double> values, std::span<const double> places,
                                              double frequency);

/// Of `count` frequencies from `lowest` on, `step` apart, the one that is strongest in values at the given places.
[[nodiscard]] double strongestFrequency(std::span<const double> values, std::span<const double> places, double lowest,
                                        double step, std::size_t count);

/// The highest angular frequency worth trying: Nyquist's on a grid. At scattered places nothing is aliased, and it
/// is as many cycles as `scannedRows` of them can single out.
[[nodiscard]] double highestFrequencyAt(const std::vector<double>& places, std::size_t scannedRows);

/// The highest peaks of the periodogram up to a frequency, once a straight line is taken out of the values.
[[nodiscard]] std::vector<double> likelyFrequencies(std::vector<double> values, std::span<const double> places,
                                                    double highest, std::size_t most);

}  // namespace blockfit
