#pragma once

#include "core/inference/trajectories.h"
#include "core/view/plot/plot_content.h"

// What the plots of an overview show. A variable is an index into systemVariables().

namespace blockfit {

/// A state as measured, and as integrated from the start of each run.
[[nodiscard]] PlotContent trajectoryContent(const Project& project, std::span<const SimulatedRun> runs,
                                            std::size_t state);
/// The same for one variable against another. If they are all there is, arrows show the flow.
[[nodiscard]] PlotContent phaseContent(const Project& project, std::span<const SimulatedRun> runs, std::size_t across,
                                       std::size_t up);
/// After the rows of the run that it goes on from, unless that is null.
[[nodiscard]] PlotContent forecastContent(const Project& project, const Trajectory& forecast, const Trajectory* before,
                                          std::size_t variable);
/// How an equation's error fell during the search.
[[nodiscard]] PlotContent progressContent(const Project& project, std::size_t equation);

}  // namespace blockfit
