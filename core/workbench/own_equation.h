#pragma once

#include "core/workbench/workbench.h"

#include <string>
#include <vector>

namespace blockfit {

/// All that the user can say of a formula of their own.
struct OwnEquation {
    std::string text;  ///< Its left side, if it has one, may be a function of the target: log(y) = a + b*x.
    ParameterStarts starts;
    std::vector<ParameterRange> ranges;
    std::vector<std::string> shared;
    std::vector<std::string> byGroup;
    std::vector<std::string> random;
    ErrorKind errors = ErrorKind::Guess;
};

/// withOwnFormula() under the equation's choices, which the project keeps. The formula becomes the recommended model
/// if it ranks better. `original` is the project's problem before any transformation of its target. If the left side
/// asks for another target than the project has, the result starts afresh from that problem.
[[nodiscard]] OwnFit withOwnEquation(Project project, const std::shared_ptr<const Problem>& original,
                                     const OwnEquation& equation, const std::stop_token& stop = {});

/// A searched project with the formulas that the user fitted to the same rows and target before any search.
[[nodiscard]] Project withEarlierFormulas(Project project, const Project& earlier);

}  // namespace blockfit
