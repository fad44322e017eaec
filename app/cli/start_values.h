#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

namespace blockfit::cli {

/// Reads each --start NAME=VALUE, in order. A value may be a constant formula, such as pi/2. Throws InputError.
[[nodiscard]] std::vector<std::pair<std::string, double>> startValues(std::span<const std::string> assignments);

}  // namespace blockfit::cli
