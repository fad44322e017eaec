#pragma once

#include "core/fit/likelihood/formula_residual.h"
#include "core/problem/problem.h"

namespace blockfit {

/// The inputs of a formula that have error bars.
[[nodiscard]] std::vector<int> uncertainInputsOf(const Expression& formula, const Samples& samples);

/// A formula whose inputs have error bars too: orthogonal distance regression, which for a line is York's fit. Each row
/// is met at its likeliest true inputs. The prediction is the number whose weighted miss is the row's distance from
/// there, so that any Gaussian likelihood can take it.
class OrthogonalResidual : public Residual {
public:
    /// Keeps references. `weights` are 1 over the standard deviations of `target`.
    OrthogonalResidual(const FormulaUnknowns& formula, const Samples& samples, std::span<const double> target,
                       std::span<const double> weights);

    [[nodiscard]] Unknowns unknowns() const override { return m_formula.unknowns(); }
    void moveTo(std::span<const double> point) override { m_formula.moveTo(point); }
    void predict(std::size_t first, std::span<double> predicted, ArrayPool* slopes) override;

private:
    /// The nearest point so far of one row, with the formula's tangent there.
    struct Foot {
        double squaredDistance = std::numeric_limits<double>::infinity();
        double miss = std::numeric_limits<double>::quiet_NaN();  ///< Of the tangent, in error bars of the target.
        double variance = 1;                                     ///< Of that miss.
        double stepShare = 1;
    };

    /// Tries each row's next shifts. False once all have settled.
    bool improve(std::size_t first, std::span<double> values);

    const Samples& m_samples;
    std::span<const double> m_target;
    std::span<const double> m_weights;
    std::vector<int> m_used;
    std::vector<int> m_uncertain;
    Columns m_shifted;
    FormulaResidual m_formula;
    std::vector<Foot> m_feet;
    // By uncertain input, in its error bars.
    ArrayPool m_shifts;
    ArrayPool m_steps;
    ArrayPool m_trialSlopes;
    ArrayPool m_footSlopes;
};

}  // namespace blockfit
