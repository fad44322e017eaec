#pragma once

#include "core/export/export.h"
#include "core/workbench/option_texts.h"

// Each reads an option's value, or throws an InputError that says what is allowed.

namespace blockfit::cli {

[[nodiscard]] double numberValue(std::string_view text);
/// A whole number from 0 to `most`. 1e6 is one too.
[[nodiscard]] std::uint64_t countValue(std::string_view text, std::uint64_t most);
[[nodiscard]] char delimiterValue(std::string_view text);
[[nodiscard]] char decimalMarkValue(std::string_view text);
[[nodiscard]] EngineChoice engineValue(std::string_view text);

/// The format with this name or, if it is empty, with the extension of `output`.
[[nodiscard]] ExportFormat formatValue(std::string_view name, const std::filesystem::path& output);
/// "latex, text, ...".
[[nodiscard]] std::string formatNames();

}  // namespace blockfit::cli
