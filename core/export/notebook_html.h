#pragma once

#include "core/project/project_set.h"

namespace blockfit {

/// A notebook's output for a project of one member, or for a system: the mathematics, its claims, its parameters and
/// its tree, and then `notes`. It runs no script, and its styles reach nothing else on the page.
[[nodiscard]] std::string notebookHtml(const ProjectSet& set, std::span<const std::string> notes);

}  // namespace blockfit
