#pragma once

#include "core/dynamics/system_fit.h"
#include "core/fit/rows.h"

namespace blockfit {

/// A state's equation as regression rows in the weak form, as in weak SINDy, so that no noisy derivative is taken: the
/// measured states on one side, and weighted integrals of the rate along a path on the other. The test functions come
/// from the Kalman filter.
class WeakForms {
public:
    /// About the smoothed path of a fit, which must be one that can be integrated.
    WeakForms(const TimeSeries& series, const TimeGrid& grid, SystemFit fit);

    /// The other states are taken as known, and the test functions decay over about `memory` rows. It needs no equation
    /// to be right. With `discountsRoughSteps`, steps count less where the rows are too sparse to resolve the path.
    [[nodiscard]] Rows alone(std::size_t state, double memory, bool discountsRoughSteps) const;
    /// The whole system linearised, with the other equations' constants projected out as nuisance parameters. It has
    /// more power, as it also sees what a rate does to the other states, but holds only near the fit.
    [[nodiscard]] Rows coupled(std::size_t state) const;
    /// The variables at the nodes, with no target.
    [[nodiscard]] const Rows& nodes() const { return m_nodes; }

private:
    const TimeSeries& m_series;
    const TimeGrid& m_grid;
    SystemFit m_fit;
    std::vector<double> m_path;
    FilterPass m_pass;
    Columns m_integrated;  ///< As m_nodes, but as integrated: without bentToPath().
    Rows m_nodes;
};

}  // namespace blockfit
