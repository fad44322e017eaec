#pragma once

#include "core/score/summary.h"

namespace blockfit {

/// A relative error this small is rounding error.
constexpr double exactMisfit = 1e-8;

/// How far a factor is from its true shape, as far as the rows can tell.
struct Convergence {
    /// The RMS of the correction that the rows ask of the factor, over the spread of the corrected factor: 1 if nothing
    /// of its shape is found, and 0 if no more is asked than noise would. It does not depend on the factor's weight.
    double misfit = 1;
    bool exact = false;
    double removable = 0;  ///< The share of the residual variance that the correction would remove.

    [[nodiscard]] FactorState state(bool searching) const;
};

/// Tests each factor of a formula for lack of fit along its own inputs. The residuals are regressed on a cosine series
/// in the inputs' ranks, times the factor's effect on the formula: Neyman's smooth test, at the 1% level, with a
/// sandwich variance so that uneven noise is no pattern.
class FactorMisfits {
public:
    /// Keeps references to the formula and the rows, whose weights are those of its fit.
    FactorMisfits(const Expression& formula, const NoiseEstimate& noise, const Samples& samples);

    /// Of a Factor of decompose(formula).
    [[nodiscard]] Convergence of(const Part& factor) const;
    /// The inputs that the formula does not use, and along which its residuals show a pattern. They share the 1%.
    /// Only those whose columns the rows have are tested.
    [[nodiscard]] std::vector<int> missedInputs() const;

private:
    const Expression& m_formula;
    const Samples& m_samples;
    bool m_exact;
};

}  // namespace blockfit
