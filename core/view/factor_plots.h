#pragma once

#include "core/score/summary.h"
#include "core/steering/steer.h"
#include "core/view/plot/plot_content.h"

namespace blockfit {

/// A factor's small panel, in the first colour: its partial residuals and its curve. With several inputs they stand
/// against the factor's own value, and the curve is the diagonal. `plot` has no heat map.
[[nodiscard]] PlotContent panelContent(const Problem& problem, const FactorPlot& plot);

/// A factor's partial residuals with tryInPlace() of its runners-up. With one input they share a plot, in which the
/// `chosen` one stands out; otherwise that one has the plot to itself. It passes over the rows.
[[nodiscard]] PlotContent trialsContent(const Study& study, const Expression& expression, Part factor,
                                        const std::string& title, std::span<const FactorTrial> trials,
                                        std::size_t chosen);

/// A factor's misfit over time as the corners of a step line in the unit square, both on logarithmic scales. It starts
/// from 1, as a factor that is not yet found does, ends at `present`, and has 0 at the bottom.
[[nodiscard]] std::vector<Point2> convergenceSteps(std::span<const TracePoint> misfits, TracePoint present);

}  // namespace blockfit
