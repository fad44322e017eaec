#pragma once

#include "core/project/project.h"

namespace blockfit {

/// One line on the running search of an equation: the time, the phase, and the best formula so far with its error.
/// The states of a system report together and take turns of a second, so there is nothing for one out of its turn.
[[nodiscard]] std::optional<std::string> progressText(const Project& project, std::size_t index,
                                                      const Progress& progress);

}  // namespace blockfit
