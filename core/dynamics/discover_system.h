#pragma once

#include "core/dynamics/assessment.h"
#include "core/dynamics/system_problem.h"

#include <functional>
#include <stop_token>

namespace blockfit {

struct DiscoveredSystem {
    SystemProblem problem;           ///< With the rates that the chosen equations imply.
    std::vector<Summary> summaries;  ///< For each state. The errors of their models are on those rates.
    SystemReport report;
};

/// As ProgressHandler, for one of several equations.
using EquationProgressHandler = std::function<void(std::size_t equation, const Progress&)>;

/// As discover(), for differential equations: searches a thinned series, ranks the best few again on more of its rows,
/// and fits the winner to all. Each state's options and knowledge choose its functions, templates and constraints.
/// Throws InputError if no system can be integrated and meets them.
[[nodiscard]] DiscoveredSystem discoverSystem(const SystemProblem& problem, const std::stop_token& stop = {},
                                              const EquationProgressHandler& onProgress = {});

}  // namespace blockfit
