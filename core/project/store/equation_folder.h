#pragma once

#include "core/project/equation.h"

#include <zip.h>

namespace blockfit {

// One equation's entries in the ZIP archive of a project. `home` is their folder: empty, or ending in a slash.

constexpr const char* manifestEntry = "project.json";
constexpr std::size_t copyBytes = 1 << 16;

// These two return false on failure. What they add has to outlive the archive.
[[nodiscard]] bool addText(zip_t* archive, const std::string& name, const std::string& text);
[[nodiscard]] bool packEquation(zip_t* archive, const std::string& home, const Equation& equation,
                                const std::string& manifest);

// These two throw an InputError that names the fault in a phrase.
[[nodiscard]] std::string readText(zip_t* archive, const std::string& name);
[[nodiscard]] Equation unpackEquation(zip_t* archive, const std::string& home);

}  // namespace blockfit
