#pragma once

#include "core/inference/estimates.h"
#include "core/project/project.h"

#include <string>

namespace blockfit {

/// How the model in hand was found, fitted and tested, as a paragraph for a paper's methods section. It claims nothing
/// that the project does not record.
[[nodiscard]] std::string methodsParagraph(const Project& project, const Estimates& estimates);

}  // namespace blockfit
