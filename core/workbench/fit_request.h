#pragma once

#include "core/workbench/workbench.h"

#include <string>
#include <vector>

namespace blockfit {

/// All that the user can say of a formula of their own.
struct FitRequest {
    std::string text;  ///< Its left side, if it has one, may be a function of the target: log(y) = a + b*x.
    ParameterStarts starts;
    std::vector<ParameterRange> ranges;
    std::vector<std::string> shared;
    std::vector<std::string> byGroup;
    std::vector<std::string> random;
    ErrorKind errors = ErrorKind::Guess;
};

/// withOwnFormula() under the request's choices, which the equation keeps. The formula becomes the recommended model
/// if it ranks better. `original` is the equation's problem before any transformation of its target. If the left side
/// asks for another target than the equation has, the result starts afresh from that problem.
[[nodiscard]] OwnFit withRequestedFit(Equation equation, const std::shared_ptr<const Problem>& original,
                                      const FitRequest& request, const std::stop_token& stop = {});

}  // namespace blockfit
