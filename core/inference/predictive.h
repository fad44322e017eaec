#pragma once

#include "core/fit/likelihood/inference.h"
#include "core/score/model.h"

namespace blockfit {

enum class IntervalKind {
    Prediction,  ///< Where a new measurement will lie, unless it is an outlier.
    Confidence   ///< Where the mean of such measurements lies.
};

/// The scale on which a value's error is nearest to normal: the logarithmic one for a logarithm or a count's mean, and
/// the logistic one for a chance.
struct ErrorScale {
    NoiseKind noise = NoiseKind::Gaussian;
    IntervalKind kind = IntervalKind::Prediction;

    /// A value moved by so much on this scale, and kept within what the noise allows.
    [[nodiscard]] double moved(double value, double change) const;
    /// The inverse of that. It is infinite for a bound that no change reaches.
    [[nodiscard]] double changeBetween(double value, double bound) const;
};

/// The predictive distribution of one formula whose shape is taken as right: Wald's, a Student's t about its value.
/// Rows at one design point count once if they deviate together. A group numbered past the last is a new one from the
/// populations.
class Predictive {
public:
    struct Rows {
        std::vector<double> values;
        /// On the ErrorScale. Not finite where the formula is undefined, or the fit does not determine its value.
        std::vector<double> deviations;
    };

    /// Passes over the rows a few times. They may be a fair sample, with this share of those that were fitted.
    Predictive(const Model& model, const Problem& problem, double share = 1);

    /// False if the rows are no more than the constants, and so say nothing of the scatter.
    [[nodiscard]] bool known() const { return m_freedom >= 1; }
    [[nodiscard]] double freedom() const { return m_freedom; }
    [[nodiscard]] const Expression& formula() const { return m_formula; }
    [[nodiscard]] ErrorScale scale(IntervalKind kind) const { return {m_inference.noise().kind, kind}; }
    /// Only the columns that the formula uses are needed. Where the rows have weights, a new measurement is taken to be
    /// as precise as those with a similar prediction.
    [[nodiscard]] Rows at(const Columns& inputs, std::size_t rows, IntervalKind kind) const;

private:
    void allowForDesignPoints(const Samples& samples, std::span<const double> predicted, std::vector<double> weights);
    void keepErrorBars(const Samples& samples, std::span<const double> predicted, std::span<const double> weights);
    /// 1 over the own weight of a new row.
    [[nodiscard]] double errorBarNear(double prediction) const;

    Expression m_formula;
    Inference m_inference;
    double m_freedom;
    double m_rowFactor = 1;  ///< On the likelihood's deviation of a new row.
    double m_fitFactor;      ///< On its standard error of the formula's value.
    /// Typical error bars of weighted rows, each after the highest prediction that it holds for. Ascending.
    std::vector<std::pair<double, double>> m_errorBars;
};

}  // namespace blockfit
