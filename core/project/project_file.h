#pragma once

#include "core/base/atomic_file.h"
#include "core/project/project.h"

namespace blockfit {

/// The newest format that this build reads, and the one it writes. See docs/project-format.md.
constexpr int projectFormat = 3;
constexpr std::string_view projectExtension = ".blockfit";

/// Throws WriteError if a file is there that is neither empty nor a project. saveProject() checks this too.
void checkReplacesOnlyAProject(const std::filesystem::path& path);

/// Atomic, and exact to the last bit. A million rows of ten columns take a fraction of a second. Throws WriteError.
void saveProject(const Project& project, const std::filesystem::path& path);

/// A typed expression gets its black box back. Throws InputError for a file that is missing, no project, damaged, or
/// of a newer format; every index in a project that it returns is in range.
[[nodiscard]] Project openProject(const std::filesystem::path& path);
/// The same from memory. `name` is what messages call it.
[[nodiscard]] Project openProjectBytes(std::string_view bytes, const std::string& name = "The file");

/// The only equation of the project in a file. Throws InputError too if that has several targets, or is a system.
[[nodiscard]] Equation openEquation(const std::filesystem::path& path);

}  // namespace blockfit
