#pragma once

#include "core/project/project_set.h"

namespace blockfit {

/// What a project file's project.json holds: everything but the rows.
struct ProjectManifest {
    Project project;  ///< With no problem yet.
    Problem problem;  ///< With no samples and no black box.
    std::size_t rows = 0;
    bool weighted = false;
    bool hasLines = false;
    std::size_t incompleteRows = 0;
    std::vector<int> uncertainInputs;  ///< Those with error bars.
    bool censored = false;             ///< Whether some of the incomplete rows are.
    int format = projectFormat;
};

/// What the projects.json of a file of several projects holds.
struct SetIndex {
    std::size_t members = 0;
    std::optional<Dynamics> dynamics;  ///< With no log, and no equations in its report.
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

// The same for projects.json.
[[nodiscard]] std::string encodeIndex(SetIndex index);
[[nodiscard]] SetIndex decodeIndex(std::string_view json);

/// The error for the user, of a file with this name, that stands for a fault in a phrase.
[[nodiscard]] InputError refusalToOpen(const std::string& name, const InputError& fault);

}  // namespace blockfit
