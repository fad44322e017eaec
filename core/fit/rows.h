#pragma once

#include "core/base/statistics.h"
#include "core/form/form.h"
#include "core/problem/problem.h"

#include <mutex>

namespace blockfit {

/// What is known of the inputs from all the rows, and holds for any subsample.
struct InputRanges {
    std::vector<double> low;
    std::vector<double> high;
    Positivity positive;

    explicit InputRanges(const Columns& inputs);
};

/// A fixed linear map from a formula's values at some points to the rows that it is fitted to, such as integrals.
class RowMap {
public:
    virtual ~RowMap() = default;
    /// Callable from several threads at once.
    virtual void apply(const double* atPoints, double* rows) const = 0;
};

/// Samples prepared for fitting forms to them many times.
struct Rows {
    /// The columns derived from one input. The logarithms are empty if it is not positive.
    struct Derived {
        std::vector<double> inverse;
        std::vector<double> logs;
        std::vector<double> centredLogs;
        double meanLog = 0;
    };

    class Inputs {
    public:
        Inputs(Columns columns, InputRanges ofAllRows)
            : ranges(std::move(ofAllRows)), plain(std::move(columns)), m_derived(plain.size()), m_once(plain.size()) {}

        /// Made at the first call, from any thread: a search never looks at most inputs of a wide table.
        [[nodiscard]] const Derived& derived(int variable) const;

        InputRanges ranges;
        Columns plain;

    private:
        mutable std::vector<Derived> m_derived;
        mutable std::vector<std::once_flag> m_once;
    };

    Rows(Samples samples, const InputRanges& ranges);
    explicit Rows(const Samples& samples) : Rows(samples, InputRanges(samples.inputs)) {}

    /// The same inputs with another target and other weights.
    [[nodiscard]] Rows with(std::vector<double> newTarget, std::vector<double> newWeights) const;

    /// The same inputs as the points of a map. Such rows can be fitted and tightened, but not scanned for new parts.
    /// `resolution` is the RMS residual that counts as exact.
    [[nodiscard]] Rows through(std::shared_ptr<const RowMap> newMap, std::vector<double> newTarget,
                               double resolution) const;

    [[nodiscard]] std::size_t count() const { return target.size(); }
    /// How many values each input has.
    [[nodiscard]] std::size_t points() const { return map ? inputs->plain.front().size() : count(); }
    [[nodiscard]] std::size_t variables() const { return inputs->plain.size(); }
    [[nodiscard]] const Positivity& positive() const { return inputs->ranges.positive; }

    std::shared_ptr<const Inputs> inputs;
    std::shared_ptr<const RowMap> map;  ///< Null if each row is a point.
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

/// Weights under which a row counts less, the further its weighted miss lies beyond the usual one (Cauchy's loss).
[[nodiscard]] std::vector<double> robustWeights(std::span<const double> misses, std::span<const double> weights,
                                                double width = 1);

/// The first rows, or all if there are fewer.
[[nodiscard]] Samples firstRows(const Samples& samples, std::size_t count);

}  // namespace blockfit
