#pragma once

#include "core/table/reader/progress.h"

namespace blockfit::reader {

/// Reads UTF-8 text. For a sheet, `sheetWidth` is its number of columns, and the text is as sheetText() writes it.
[[nodiscard]] Table readText(std::string text, const ReadOptions& options, const ReadProgress& progress,
                             std::optional<std::size_t> sheetWidth = std::nullopt);

}  // namespace blockfit::reader
