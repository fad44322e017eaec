#pragma once

#include "app/cli/arguments.h"
#include "core/workbench/calls.h"

namespace blockfit::cli {

/// Reads FILE or standard input, with a progress line. Throws InputError.
[[nodiscard]] Table readInputTable(const Arguments& arguments);

/// What a project calls the table in FILE.
[[nodiscard]] std::string sourceName(const std::string& file);

/// The file that an argument names: "-" is standard input.
[[nodiscard]] std::filesystem::path inputPath(const std::string& argument);

/// Fails before any work is done if --output or --save cannot be written, or would destroy something.
void checkDestinations(const Arguments& arguments);

/// Writes atomically to `destination`, or to standard output if that is empty or "-". Throws WriteError.
void writeOutput(const std::string& destination, const std::function<void(std::ostream&)>& write);
void writeOutput(const std::string& destination, std::string_view text);

/// Saves the project if `destination` is not empty, and prints the result. Neither is lost because the other fails.
[[nodiscard]] int saveAndPrint(const Project& project, const std::string& destination, std::string_view result);

}  // namespace blockfit::cli
