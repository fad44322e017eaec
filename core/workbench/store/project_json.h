#pragma once

#include "core/workbench/project.h"

namespace blockfit {

/// What a project file's project.json holds: everything but the rows.
struct ProjectManifest {
    Project project;  ///< With no problem yet.
    Problem problem;  ///< With no samples and no black box.
    std::size_t rows = 0;
    bool weighted = false;
    bool hasLines = false;
    std::size_t incompleteRows = 0;
    int format = projectFormat;
};

/// A project that this build is too old to read.
class NewerProject : public InputError {
public:
    using InputError::InputError;
};

[[nodiscard]] std::string encodeProject(const Project& project);

/// Checks every type, index and formula. Throws NewerProject, or else an InputError that names the faulty key in a
/// phrase.
[[nodiscard]] ProjectManifest decodeProject(std::string_view json);

}  // namespace blockfit
