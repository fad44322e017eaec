#pragma once

#include "core/project/project.h"

namespace blockfit {

/// A notebook's output for a single equation, or for a system: the mathematics, its claims, its parameters and
/// its tree, and then `notes`. It runs no script, and its styles reach nothing else on the page.
[[nodiscard]] std::string notebookHtml(const Project& project, std::span<const std::string> notes);

}  // namespace blockfit
