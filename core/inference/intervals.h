#pragma once

#include "core/inference/mixture.h"
#include "core/project/equation.h"

namespace blockfit {

/// The chance that a band, or a parameter's interval, holds.
constexpr double usualLevel = 0.95;

struct IntervalRequest {
    double level = 0.9;  ///< The chance that the interval holds, between 0 and 1.
    IntervalKind kind = IntervalKind::Prediction;
};

/// NaN where there is no interval.
struct Bounds {
    std::vector<double> lower;
    std::vector<double> upper;
};

/// A model's intervals. If its shape is taken as right, they are the textbook's. If a search has weighed it against
/// others, they come from Bayesian model averaging: they are quantiles of the mixture, by predictiveWeight(), of
/// each shape's Predictive, widened if the errors on unseen rows were larger than that mixture implies.
class Intervals {
public:
    /// Passes over the rows a few times.
    Intervals(const ModelAverage& average, const Problem& problem);

    /// False if the rows are no more than the model's constants, and so say nothing of the scatter.
    [[nodiscard]] bool known() const { return m_shapes.front().predictive.known(); }
    [[nodiscard]] std::size_t shapes() const { return m_shapes.size(); }
    /// Those that any of the shapes uses, ascending.
    [[nodiscard]] std::vector<int> inputs() const;
    /// The share in the mixture of the shapes that use an input whose column is empty.
    [[nodiscard]] double weightLacking(const Columns& inputs) const;
    /// A sentence on whether they include doubt about the shape. `subject` is singular: "The band".
    [[nodiscard]] std::string caption(std::string_view subject) const;

    /// Only the columns that the model itself uses are needed. At each row, the shapes that lack an input, are
    /// undefined or are undetermined are left out; there is no interval if the last have most of the probability. An
    /// interval always holds the model's own value. Throws InputError for a level out of range.
    [[nodiscard]] Bounds at(const Columns& inputs, std::size_t rows, const IntervalRequest& request) const;

private:
    struct Shape {
        Predictive predictive;
        double weight = 0;
        StudentTail tail;
    };

    [[nodiscard]] double wideningFor(const Model& model, const Samples& samples) const;
    /// For a few thousand rows at a time.
    [[nodiscard]] Bounds boundsOf(const Columns& inputs, std::size_t rows, const IntervalRequest& request) const;

    std::vector<Shape> m_shapes;  ///< The model's own is the first.
    bool m_averaged;
    double m_widening = 1;  ///< On every deviation.
};

}  // namespace blockfit
