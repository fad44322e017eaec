#pragma once

#include "core/fit/normal_equations.h"

namespace blockfit {

/// Lawson's algorithm (1961): least squares, with each row's weight multiplied by its miss after every step, tends to
/// the minimax fit. The weighted RMS of the misses at a step's optimum is a lower bound of the least worst miss.
class Lawson {
public:
    /// With even weights. The last `required` rows are to be met exactly, and keep a heavy weight.
    void start(std::size_t rows, std::size_t required = 0);

    /// Sets up a step under the present weights, from the slopes by `count` unknowns in columns `stride` apart. False
    /// if a slope is not finite.
    bool linearize(const double* slopes, std::size_t stride, std::size_t count);
    void factorize(double damping);
    /// The change of the unknowns that removes most of the misses. Valid until the next call.
    [[nodiscard]] std::span<const double> stepFor(const double* misses);

    [[nodiscard]] double rootMeanSquare(const double* misses) const;
    /// Of the rows that are not required. Infinite if one is undefined.
    [[nodiscard]] double worst(const double* misses) const;
    void reweight(const double* misses);

    /// The least worst miss that so many steps reach, were the fit linear in its unknowns.
    [[nodiscard]] double linearMinimax(const double* slopes, std::size_t stride, std::size_t count,
                                       const double* misses, int steps);

private:
    std::size_t m_ordinary = 0;
    std::vector<double> m_weights;
    std::vector<double> m_roots;
    std::vector<double> m_weighted;
    std::vector<double> m_left;
    std::vector<double> m_step;
    ArrayPool m_columns;
    NormalEquations m_equations;
};

}  // namespace blockfit
