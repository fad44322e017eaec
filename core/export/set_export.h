#pragma once

#include "core/export/export.h"
#include "core/project/project_set.h"
#include "core/view/dynamics_wording.h"

namespace blockfit {

/// A system as LaTeX, text, Python, MATLAB or JSON. The code integrates it. Several targets have only JSON and text;
/// for more, export a member. Throws InputError for any other format, or if a member has no model.
[[nodiscard]] Export exportSet(const ProjectSet& set, const ExportOptions& options);

/// "dx/dt = 0.5 x - x y", a line for each of systemVariables() with its constants rounded, and then systemSentences().
[[nodiscard]] std::string systemText(const ProjectSet& set);

}  // namespace blockfit
