#pragma once

#include "core/fit/covariance.h"
#include "core/score/model.h"

namespace blockfit {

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

/// The intervals of least squares, under a model's noise and with Student's t. Rows at one site count once if they
/// deviate together, and the intervals widen towards an error that was measured on unseen rows.
class Intervals {
public:
    /// Passes over the rows a few times.
    Intervals(const Model& model, const Samples& samples);

    /// False if the rows are no more than the constants, and so say nothing of the scatter.
    [[nodiscard]] bool known() const { return m_freedom >= 1; }
    /// Only the columns that the formula uses are needed. Where the rows have weights, a new measurement is taken to be
    /// as precise as those with a similar prediction. Throws InputError for a level out of range.
    [[nodiscard]] Bounds at(const Columns& inputs, std::size_t rows, const IntervalRequest& request) const;

private:
    Intervals(const Model& model, const Samples& samples, const Samples& weighted);
    void keepErrorBars(const Samples& samples, std::span<const double> predicted, std::span<const double> weights);
    /// 1 over the own weight of a new row.
    [[nodiscard]] double errorBarNear(double prediction) const;

    Expression m_formula;
    NoiseEstimate m_noise;
    Covariance m_covariance;
    double m_freedom = 0;
    double m_rowDeviation = 0;  ///< Of a new row of weight 1.
    double m_fitDeviation = 0;  ///< What Covariance takes to be 1.
    /// Typical error bars of weighted rows, each after the highest prediction that it holds for. Ascending.
    std::vector<std::pair<double, double>> m_errorBars;
};

}  // namespace blockfit
