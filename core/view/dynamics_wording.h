#pragma once

#include "core/project/project.h"

namespace blockfit {

/// The verdict, what it rests on, and the errors with the rows that they were measured on.
[[nodiscard]] std::vector<std::string> systemSentences(const Project& project);

}  // namespace blockfit
