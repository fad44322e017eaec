#pragma once

#include "core/base/budget.h"
#include "core/problem/problem.h"

#include <functional>

namespace blockfit {

/// A formula that an engine found, amplitude and offset included.
struct Proposal {
    Expression expression;
    double error = 0;  ///< Weighted RMS residual over the weighted standard deviation of the target.
};

/// One function to model: a factor, or the whole target.
struct EngineTask {
    const Samples& samples;
    Budget& budget;                                      ///< Charge it, and return soon after it is spent.
    std::uint64_t seed = 1;                              ///< With the same seed and effort, the same result.
    double targetError = 1e-10;                          ///< Return once a proposal is this good.
    std::uint64_t effort = 100000;                       ///< Return after about this many evaluations.
    FunctionSet functions;                               ///< The functions allowed.
    std::span<const Expression> templates;               ///< The user's own shapes, for engines that take templates.
    std::function<void(const Proposal&)> onImprovement;  ///< Called on the engine's thread. May be empty.
};

/// Searches on the calling thread, and returns the best formula of each size, shortest first, each more accurate than
/// the one before.
using Engine = std::vector<Proposal> (*)(const EngineTask& task);

}  // namespace blockfit
