#pragma once

#include "core/project/equation.h"

#include <filesystem>

namespace blockfit {

struct Merger {
    Equation equation;                ///< Its summary's notes say how many searches it holds, and how many were lost.
    std::vector<std::string> losses;  ///< A sentence for each file that was missing, damaged or without a model.
};

/// Refits the models of several searches of one problem on the first one's rows, and ranks them into one
/// front. The user's own models are kept, and every search's constraints hold. Throws InputError if no file is
/// usable, or if two hold different problems or knowledge that conflicts.
[[nodiscard]] Merger mergeProjects(std::span<const std::filesystem::path> paths);

}  // namespace blockfit
