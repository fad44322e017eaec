#pragma once

#include "core/runs/simulator.h"

#include <memory>

namespace blockfit {

// A command is words between spaces, which quotes may join. {name} in an argument stands for a variable's value, and
// {{name}} for the text {name}. No shell reads it. Mistakes throw InputError.

/// The names between braces, in the order of their first use.
[[nodiscard]] std::vector<std::string> commandVariables(std::string_view line);

/// Runs the command once for each point, and reads the last line that it prints as the value. Making it runs nothing.
/// The command must use each of the variables and no other, and its program must exist.
[[nodiscard]] std::unique_ptr<Simulator> makeCommandSimulator(const std::string& line,
                                                              std::span<const std::string> variables);

}  // namespace blockfit
