#pragma once

#include "core/dynamics/system_fit.h"
#include "core/fit/rows.h"

namespace blockfit {

/// A state's equation as rows for the fast solver, with no derivative taken: the measured states on one side, and
/// weighted integrals of the rate along a path on the other. The weights, or test functions, are those of the filter.
class WeakForms {
public:
    /// About the likeliest path of a fit, which must be one that can be integrated.
    WeakForms(const TimeSeries& series, const TimeGrid& grid, SystemFit fit);

    /// The other states are taken as known, and the test functions fade over about `memory` rows. It needs no
    /// equation to be right. If `discountsRoughSteps`, steps count less where the rows are too far apart to show the
    /// path.
    [[nodiscard]] Rows alone(std::size_t state, double memory, bool discountsRoughSteps) const;
    /// The whole system to first order, with the other equations' constants free. It is sharper, as it also sees what
    /// a rate does to the other states, but holds only near the fit.
    [[nodiscard]] Rows coupled(std::size_t state) const;
    /// The variables at the nodes, with no target.
    [[nodiscard]] const Rows& nodes() const { return m_nodes; }
    [[nodiscard]] const SystemFit& fit() const { return m_fit; }

private:
    const TimeSeries& m_series;
    const TimeGrid& m_grid;
    SystemFit m_fit;
    std::vector<double> m_path;
    FilterPass m_pass;
    Columns m_integrated;  ///< The variables at the nodes as integrated, where m_nodes has them bent to meet the path.
    Rows m_nodes;
};

}  // namespace blockfit
