#pragma once

#include "core/base/random.h"
#include "core/fit/starts/trials.h"

namespace blockfit {

/// Random values for the nonlinear parameters of a formula, in the units of some rows and within their ranges. Where a
/// parameter stands shows what it probably is: m in x - m is a place among the rows, and k in k*x or s in x/s makes its
/// term vary by a few units.
class StartDraws {
public:
    /// Keeps a reference.
    explicit StartDraws(const Trials& trials);

    /// Places are drawn more often where these residuals are large.
    void aimAt(std::vector<double> misses) { m_misses = std::move(misses); }
    /// The values with those of some parameters drawn anew.
    [[nodiscard]] std::vector<double> redrawn(std::vector<double> values, std::span<const std::size_t> parameters,
                                              Random& random) const;

private:
    /// Where a parameter first meets an input: an operator, with its own operand and the other.
    struct Meeting {
        Op op = Op::Constant;
        int own = 0;
        int other = 0;
    };

    [[nodiscard]] bool isPlace(const Meeting& meeting) const;
    [[nodiscard]] double placeFor(const Meeting& meeting, Random& random) const;
    /// NaN unless it multiplies or divides the other operand by a power of itself.
    [[nodiscard]] double scaleFor(std::size_t parameter, std::vector<double> values, Random& random) const;
    [[nodiscard]] double withinRange(std::size_t parameter, double value, Random& random) const;

    const Trials& m_trials;
    std::vector<const std::vector<double>*> m_columns;
    std::vector<Meeting> m_meetings;
    std::vector<double> m_misses;
};

}  // namespace blockfit
