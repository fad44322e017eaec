#pragma once

#include "core/fit/likelihood/covariance.h"
#include "core/fit/likelihood/formula_residual.h"
#include "core/fit/likelihood/noise.h"

#include <optional>

namespace blockfit {

class FitProblem;
struct Solution;

/// How well the rows fix one number of a fit.
struct Uncertainty {
    enum class State {
        Determined,
        AtBound,
        Undetermined,  ///< Other values fit as well, or the likelihood keeps rising as it runs off.
        BetweenRows    ///< It only places a jump, anywhere in a gap between the rows.
    };

    State state = State::Undetermined;
    double standardError = std::numeric_limits<double>::infinity();  ///< Finite only if it is determined.
    double freedom = 0;  ///< Of Student's t for its interval; infinite where the scale was not estimated.
};

/// The scatter of the rows about a fit, and where the scale of its standard errors comes from.
struct GoodnessOfFit {
    enum class Basis {
        Residuals,  ///< Nothing else says how large the noise is.
        Stated,     ///< Error bars, Poisson's law or Bernoulli's, as they stand.
        Widened     ///< The same times the root of χ² over its degrees of freedom, which is above 1.
    };

    Basis basis = Basis::Residuals;
    /// The sum of squared residuals, each over its stated deviation; else each times its weight.
    double chiSquare = 0;
    double freedom = 0;  ///< Rows less the parameters that they determine.
    std::size_t rows = 0;
    std::size_t censoredRows = 0;
    std::vector<int> uncertainInputs;  ///< Those whose error bars were used.
    bool separable = false;            ///< Of yes-or-no outcomes: the formula runs off to a step between the two.
};

/// What the likelihood says of a fitted formula: standard errors, correlations, and the uncertainty of its values.
/// They are Wald's, from the information at the formula's own constants. It keeps no reference.
class Inference {
public:
    /// Passes over the rows a few times.
    Inference(const Expression& formula, const NoiseEstimate& noise, const Samples& samples,
              std::span<const ParameterRange> ranges = {});

    /// A fitted number: that at a node, in a group if it has one for each; or else its population's mean.
    struct Number {
        int node = 0;
        std::optional<std::size_t> group;
    };

    [[nodiscard]] const GoodnessOfFit& scatter() const { return m_scatter; }
    /// With its size as these rows show it.
    [[nodiscard]] const NoiseEstimate& noise() const { return m_noise; }
    /// Of Student's t for the formula's values; 0 if the rows say nothing of the scatter.
    [[nodiscard]] double freedom() const { return m_freedom; }
    [[nodiscard]] bool determinesAll() const;
    [[nodiscard]] Uncertainty of(const Number& number) const;
    /// NaN unless both are determined.
    [[nodiscard]] double correlationOf(const Number& first, const Number& second) const;
    /// The standard error of the formula's value on each row; under logarithmic noise, of its logarithm. It is
    /// infinite where the fitted rows do not determine that value.
    [[nodiscard]] std::vector<double> deviationsAt(const Columns& inputs, std::size_t rows) const;

private:
    [[nodiscard]] std::size_t unknownOf(const Number& number) const;
    void measureScatter(FitProblem& problem, const Solution& at, const std::vector<bool>& held);
    void judgeUnknowns(FitProblem& problem, const std::vector<bool>& held);
    void countFreedomBetweenGroups(const Expression& formula, const Samples& samples,
                                   std::span<const ParameterRange> ranges, std::size_t groups);
    void findRunaways(FitProblem& problem, const Solution& at);

    std::optional<FormulaUnknowns> m_formula;
    Unknowns m_unknowns;
    std::vector<std::size_t> m_priorColumns;
    std::optional<Covariance> m_covariance;
    std::vector<Uncertainty> m_uncertainties;
    GoodnessOfFit m_scatter;
    NoiseEstimate m_noise;
    double m_scale = 0;  ///< Of the noise, in the likelihood's unit.
    double m_unit = 1;
    double m_freedom = 0;
};

/// For each row, the share of its own residual that the fit takes up: the diagonal of the hat matrix. Empty if the
/// formula has too many parameters to examine.
[[nodiscard]] std::vector<double> leveragesOf(const Expression& formula, const NoiseEstimate& noise,
                                              const Samples& samples);

}  // namespace blockfit
