#pragma once

#include "core/project/project.h"
#include "core/project/project_file.h"

namespace blockfit {

/// What an equation's project.json holds: everything but the rows.
struct EquationManifest {
    Equation equation;  ///< With no problem yet.
    Problem problem;    ///< With no samples and no black box.
    std::size_t rows = 0;
    bool weighted = false;
    bool hasLines = false;
    std::size_t incompleteRows = 0;
    std::vector<int> uncertainInputs;  ///< Those with error bars.
    bool censored = false;             ///< Whether some of the incomplete rows are.
    int format = projectFormat;
};

/// What projects.json holds, in a project that is not a single equation.
struct ProjectIndex {
    std::size_t equations = 0;
    std::optional<Dynamics> dynamics;  ///< With no log, and no equations in its report.
};

/// A project that this build is too old to read.
class NewerProject : public InputError {
public:
    using InputError::InputError;
};

[[nodiscard]] std::string encodeEquation(const Equation& equation);

/// Checks every type, index and formula. Throws NewerProject, or else an InputError that names the faulty key in a
/// phrase.
[[nodiscard]] EquationManifest decodeEquation(std::string_view json);

// The same for projects.json.
[[nodiscard]] std::string encodeIndex(const Project& project);
[[nodiscard]] ProjectIndex decodeIndex(std::string_view json);

}  // namespace blockfit
