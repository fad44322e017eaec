#pragma once

#include "core/export/export.h"
#include "core/formula/expression.h"

#include <string>
#include <string_view>

namespace blockfit {

// What exported code needs besides its formula.

/// The words that the code for a formula's functions takes up, as in "|one|two|".
[[nodiscard]] std::string wordsTakenBy(const Expression& formula, ExportFormat language);

/// The definitions of those helper functions that some code calls, each followed by a blank line.
[[nodiscard]] std::string helpersCalledBy(std::string_view code, ExportFormat language);

/// Users' text as a string of the language.
[[nodiscard]] std::string stringLiteral(std::string_view text, ExportFormat language);

}  // namespace blockfit
