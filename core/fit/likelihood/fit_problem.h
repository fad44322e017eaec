#pragma once

#include "core/fit/likelihood/fit.h"
#include "core/fit/likelihood/formula_residual.h"
#include "core/fit/likelihood/solver.h"

namespace blockfit {

/// A formula, its rows and their noise, put together for the solver. This is the one place that chooses the residual
/// and the likelihood for a kind of noise.
class FitProblem {
public:
    /// Keeps references to the samples and the options' spans. Without a noise it is plain least squares.
    FitProblem(const Expression& formula, const NoiseEstimate* noise, const Samples& samples,
               const FitOptions& options);
    FitProblem(const FitProblem&) = delete;
    FitProblem& operator=(const FitProblem&) = delete;

    [[nodiscard]] Deviance& deviance() { return *m_deviance; }
    [[nodiscard]] const Unknowns& unknowns() const { return m_deviance->unknowns(); }
    /// Under logarithmic noise, its formula is the logarithm of the given one.
    [[nodiscard]] const FormulaUnknowns& formula() const { return m_formula; }
    [[nodiscard]] const std::vector<double>& start() const { return m_start; }
    [[nodiscard]] const std::vector<ValueRange>& ranges() const { return m_ranges; }
    [[nodiscard]] std::size_t firstScale() const { return m_deviance->meanAt(m_deviance->priors().size()); }
    [[nodiscard]] std::size_t rowsIn(std::size_t group) const {
        return m_groupStarts[group + 1] - m_groupStarts[group];
    }
    [[nodiscard]] std::size_t censoredRows() const;
    /// The place among the given samples of one of the rows that count.
    [[nodiscard]] std::size_t givenRow(std::size_t row) const { return m_order.empty() ? row : m_order[row]; }

    /// Whether the noise has a size that is known beforehand, and so a least one: counts, or error bars.
    [[nodiscard]] bool hasStatedScale() const { return m_hasStatedScale; }
    /// Whether the inputs have error bars and the target has none, so that its part of that size was estimated.
    [[nodiscard]] bool estimatesTargetNoise() const { return m_isOrthogonal && !m_samples->hasErrorBars; }
    /// That size in the likelihood's unit, at the last point that was evaluated.
    [[nodiscard]] double statedScale() const;
    /// The noise's own size in that unit.
    [[nodiscard]] double noiseScale() const;
    /// The noise in that unit, from Pearson's χ² and its degrees of freedom.
    [[nodiscard]] double scaleFor(double chiSquare, double freedom) const;
    /// The given noise, with that size.
    [[nodiscard]] NoiseEstimate noiseWith(double scale) const;
    /// What a term of 1 is in the target, or in its logarithm, on a row of weight 1.
    [[nodiscard]] double unit() const;

    /// The start, with the likelihood's scales at their likeliest for it.
    [[nodiscard]] Solution settledStart();
    /// For each unknown, whether it lies on a bound.
    [[nodiscard]] std::vector<bool> heldAt(std::span<const double> point) const;
    [[nodiscard]] Expression formulaAt(std::span<const double> point) const;
    [[nodiscard]] Fit fitAt(const Solution& solution);
    [[nodiscard]] double logLikelihoodAt(const Solution& solution) const;

private:
    void chooseRows(const Samples& samples, std::span<const double> weights);
    void observe();
    void chooseLikelihood();
    [[nodiscard]] std::vector<GroupPrior> priors();
    void setRanges(const FitOptions& options);

    bool m_isLeastSquares;
    NoiseEstimate m_noise;
    FormulaUnknowns m_formula;
    const Samples* m_samples;
    Samples m_chosen;  ///< The rows that count, by group, unless the given ones are so already.
    std::vector<std::uint32_t> m_order;
    std::vector<std::size_t> m_groupStarts;
    Observations m_observed;
    std::vector<double> m_target;  // these three hold what `m_observed` cannot take from the samples
    std::vector<double> m_weights;
    std::vector<Censoring> m_censoring;
    bool m_isOrthogonal = false;
    bool m_hasStatedScale = false;
    double m_weightUnit = 1;  ///< What the weights were divided by.
    std::unique_ptr<Residual> m_residual;
    std::unique_ptr<Likelihood> m_likelihood;
    std::optional<Deviance> m_deviance;
    std::vector<double> m_start;
    std::vector<ValueRange> m_ranges;
};

}  // namespace blockfit
