#pragma once

#include "core/base/statistics.h"
#include "core/form/form.h"
#include "core/problem/problem.h"

namespace blockfit {

/// What is known of the inputs from all the rows, and holds for any subsample.
struct InputRanges {
    std::vector<double> low;
    std::vector<double> high;
    Positivity positive;

    explicit InputRanges(const Columns& inputs);
};

/// Samples prepared for fitting forms to them many times.
struct Rows {
    /// Columns derived from the inputs. The logarithms are empty for an input that is not positive.
    struct Inputs {
        InputRanges ranges;
        Columns plain;
        Columns inverse;
        Columns logs;
        Columns centredLogs;
        std::vector<double> meanLog;
    };

    Rows(Samples samples, const InputRanges& ranges);
    explicit Rows(const Samples& samples) : Rows(samples, InputRanges(samples.inputs)) {}

    /// The same inputs with another target and other weights.
    [[nodiscard]] Rows with(std::vector<double> newTarget, std::vector<double> newWeights) const;

    [[nodiscard]] std::size_t count() const { return target.size(); }
    [[nodiscard]] std::size_t variables() const { return inputs->plain.size(); }
    [[nodiscard]] const Positivity& positive() const { return inputs->ranges.positive; }

    std::shared_ptr<const Inputs> inputs;
    std::vector<double> target;
    std::vector<double> weights;  ///< Scaled so that the best constant has an RMS weighted residual of 1.
    double exactError = 0;        ///< An RMS weighted residual this small is rounding error.

private:
    Rows() = default;
    void setTarget(std::vector<double> newTarget, std::vector<double> newWeights);
};

/// Row weights that keep the largest values from deciding everything: the given ones, or 1, over |y| plus the size
/// below which `share` of the target's values lie.
[[nodiscard]] std::vector<double> balancedWeights(const Samples& samples, double share = 0.6);

/// The first rows, or all if there are fewer.
[[nodiscard]] Samples firstRows(const Samples& samples, std::size_t count);

}  // namespace blockfit
