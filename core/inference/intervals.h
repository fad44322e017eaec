#pragma once

#include "core/fit/likelihood/inference.h"
#include "core/score/model.h"

namespace blockfit {

/// The chance that a band, or a parameter's interval, holds.
constexpr double usualLevel = 0.95;

enum class IntervalKind {
    Prediction,  ///< Where a new measurement will lie, unless it is an outlier.
    Confidence   ///< Where the formula's own value lies, if its shape and its exact numbers are right.
};

struct IntervalRequest {
    double level = 0.9;  ///< The chance that the interval holds, between 0 and 1.
    IntervalKind kind = IntervalKind::Prediction;
};

/// NaN where there is no interval.
struct Bounds {
    std::vector<double> lower;
    std::vector<double> upper;
};

/// Wald intervals under a model's likelihood: those of a logarithm or of a count's mean on the logarithmic scale, and
/// those of a chance on the logistic one. Rows at one design point count once if they deviate together, and the
/// intervals widen towards an error that was measured on unseen rows. A group numbered past the last is a new one from
/// the populations.
class Intervals {
public:
    /// Passes over the rows a few times.
    Intervals(const Model& model, const Problem& problem);

    /// False if the rows are no more than the constants, and so say nothing of the scatter.
    [[nodiscard]] bool known() const { return m_freedom >= 1; }
    /// Only the columns that the formula uses are needed. Where the rows have weights, a new measurement is taken to be
    /// as precise as those with a similar prediction. Throws InputError for a level out of range.
    [[nodiscard]] Bounds at(const Columns& inputs, std::size_t rows, const IntervalRequest& request) const;

private:
    void allowForDesignPoints(const Samples& samples, std::span<const double> predicted, std::vector<double> weights);
    void allowForUnseenRows(const Model& model, const Samples& samples, std::span<const double> predicted,
                            std::span<const double> weights);
    void keepErrorBars(const Samples& samples, std::span<const double> predicted, std::span<const double> weights);
    /// 1 over the own weight of a new row.
    [[nodiscard]] double errorBarNear(double prediction) const;

    Expression m_formula;
    Inference m_inference;
    double m_freedom;
    double m_rowFactor = 1;  ///< On the likelihood's deviation of a new row.
    double m_fitFactor = 1;  ///< On its standard error of the formula's value.
    /// Typical error bars of weighted rows, each after the highest prediction that it holds for. Ascending.
    std::vector<std::pair<double, double>> m_errorBars;
};

}  // namespace blockfit
