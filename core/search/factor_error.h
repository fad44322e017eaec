#pragma once

#include "core/formula/decomposition.h"
#include "core/problem/problem.h"

namespace blockfit {

/// Measures the factors of a formula on some rows, for the tree and its lines of convergence alike.
class FactorErrors {
public:
    /// Keeps references to the formula and the rows. `weights` are those of its fit; empty means all alike.
    FactorErrors(const Expression& formula, const Samples& samples, std::vector<double> weights);

    /// The formula's RMS error, over what it would be with the factor held at a typical value: 0 if nothing is left
    /// to explain, and 1 if the factor explains nothing.
    [[nodiscard]] double of(const Part& factor) const;

private:
    [[nodiscard]] std::vector<double> missesOf(const Expression& formula) const;

    const Expression& m_formula;
    const Samples& m_samples;
    std::vector<double> m_weights;
    double m_error;
};

}  // namespace blockfit
