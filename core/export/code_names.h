#pragma once

#include "core/export/export.h"

namespace blockfit {

/// A unique identifier for each name, valid as a variable of the code that we write in that language. `alsoTaken` are
/// further words that this code needs, as in "|one|two|".
[[nodiscard]] std::vector<std::string> variableNames(std::span<const std::string> names, ExportFormat language,
                                                     std::string_view alsoTaken = {});

/// The same for the function itself.
[[nodiscard]] std::string routineName(const std::string& wanted, ExportFormat language,
                                      std::string_view alsoTaken = {});

}  // namespace blockfit
